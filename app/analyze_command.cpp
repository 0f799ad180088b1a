#include "app/command_line.h"
#include "app/commands.h"
#include "app/json.h"
#include "core/experiment/run_report.h"
#include "core/view/comparison.h"

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>

namespace stepscope::app {
namespace {

QJsonValue jsonOrder(int order) {
    return order < 0 ? QJsonValue() : QJsonValue(order);
}

QJsonArray jsonList(std::span<const double> values) {
    QJsonArray array;
    for (const double value : values)
        array.append(json(value));
    return array;
}

Complex parseMu(const std::string& text) {
    const std::size_t comma = text.find(',');
    const auto real = parseNumber(trimmed(text.substr(0, comma)));
    const auto imaginary = comma == std::string::npos ? 0.0 : parseNumber(trimmed(text.substr(comma + 1)));
    if (!real || !imaginary || !std::isfinite(*real + *imaginary))
        throw InputError("--mu",
                         "must be two finite numbers, as in --mu=-0.2,0.05, but is " + inQuotes(text));
    return {*real, *imaginary};
}

QJsonValue jsonOfCertificate(const MultistepReport& report) {
    const auto& certificate = report.theory.certificate;
    if (!certificate)
        return {};
    return QJsonObject{
        {"r", certificate->r},
        {"holds", report.certified ? *report.certified : QJsonValue()},
        {"rows_covered", json(certificate->rowsCovered)},
        {"failed_condition", json(certificate->failedCondition)},
        {"failed_at", certificate->failedCondition ? json(certificate->failedAt) : QJsonValue()},
        {"largest_a", json(report.largestCertifiedScale)},
        {"rate_constant", certificate->holds() ? json(certificate->rateConstant) : QJsonValue()}};
}

QJsonValue jsonOf(const SearchResult& search) {
    QJsonArray candidates;
    for (const Candidate& candidate : search.candidates)
        candidates.append(QJsonObject{{"a", candidate.scale}, {"f", json(candidate.value)}});
    return candidates.empty() ? QJsonValue() : candidates;
}

/// Where the root modulus is wanted.
struct ModulusProbe {
    std::optional<Complex> mu;
    std::optional<std::size_t> n;
};

/// Every run has every key. Those of an analysis that does not apply are null.
void addKeys(QJsonObject& run, const QJsonObject& keys, bool apply) {
    for (auto key = keys.begin(); key != keys.end(); ++key)
        run[key.key()] = apply ? key.value() : QJsonValue();
}

QJsonObject keysOnQuadratics(const RunReport& report, const QuadraticReport& found, double smoothness) {
    const Peak& peak = found.growth.peak;
    return {{"outlook", found.outlook == Outlook::Unknown ? QJsonValue() : json(verdictKey(found.outlook))},
            {"peak_growth", json(peak.size)},
            {"peak_iteration", peak.iteration > 0 ? json(peak.iteration) : QJsonValue()},
            {"peak_eigenvalue", peak.iteration > 0 ? json(peak.share * smoothness) : QJsonValue()},
            {"largest_safe_a", json(report.largestSafeScale())},
            {"largest_stable_a", json(report.largestStableScale())},
            {"proportional_to_a", scalesWithStep(report.plan().method())},
            {"worst_case", json(report.worstQuadratic())}};
}

QJsonObject keysOfTheory(const MultistepReport& found, const Method& method) {
    const Report& theory = found.theory;
    const Characteristic& limit = theory.limit.characteristic;
    return {{"steps", static_cast<int>(method.steps())},
            {"can_move", theory.canMove},
            {"order", found.order ? jsonOrder(found.order->ownGrid) : QJsonValue()},
            {"order_any_grid", found.order ? jsonOrder(found.order->anyGrid) : QJsonValue()},
            {"order_rows_covered", json(theory.order.rowsCovered)},
            {"own_clock", json(found.ownClock)},
            {"period", json(theory.limit.period())},
            {"stretched_step",
             theory.order.stretch ? json(*theory.order.stretch * method.scale()) : QJsonValue()},
            {"zero_stability", json(verdictKey(theory.zeroStability))},
            {"absolute_stability", json(verdictKey(theory.absoluteStability))},
            {"real_interval", theory.stableReach ? QJsonArray{json(-*theory.stableReach), 0} : QJsonValue()},
            {"a_alpha_degrees", json(theory.wedgeDegrees)},
            {"limit", theory.limit.exists() && !limit.cycle
                          ? QJsonObject{{"rho", jsonList(std::span(limit.rho).first(limit.steps + 1))},
                                        {"sigma", jsonList(std::span(limit.sigma).first(limit.steps + 1))}}
                          : QJsonValue()},
            {"lyapunov", jsonOfCertificate(found)}};
}

QJsonValue jsonOfEquation(const Capability<OwnEquation>& equation) {
    if (!equation)
        return {};
    return QJsonObject{{"text", json(equation->text(17))},
                       {"order", equation->hasInertia ? 2 : 1},
                       {"delta", equation->tick},
                       {"friction", equation->friction},
                       {"friction_over_t", equation->frictionFades},
                       {"hessian_damping", equation->damping}};
}

QJsonObject analyseRun(const RunRecord& record, const Problem& problem, const ModulusProbe& probe,
                       const Task& task) {
    const RunReport report(record, problem, task);
    const Plan& plan = report.plan();
    const Method& method = plan.method();
    const auto quadratics = report.onQuadratics();
    const auto multistep = report.multistep();
    const auto gain = report.noiseGain();
    QJsonObject run{
        {"method", json(plan.options().method->key)},
        {"schedule", json(plan.options().schedule->key)},
        {"schedule_ignored", !unusedScheduleText(plan).empty()},
        {"a", method.scale()},
        {"implicit", method.implicit()},
        {"equation", jsonOfEquation(report.ownEquation())},
        {"gradients_per_pass", json(stagesOf(method))},
        {"search", jsonOf(record.searchResult())},
        {"why_no_analysis", multistep ? QJsonValue() : json(multistep.whyNot())},
        {"noise_gain", gain ? json(*gain) : QJsonValue()},
        {"why_not_run", record.leftOut() ? json(record.whyLeftOut()) : QJsonValue()},
        {"verdicts_only", report.scope().empty() ? QJsonValue() : json(report.scope())},
        {"root_modulus", probe.mu ? json(report.rootModulusAt(*probe.mu, probe.n)) : QJsonValue()}};
    addKeys(run,
            keysOnQuadratics(report, quadratics ? *quadratics : QuadraticReport(),
                             problem.trustedSmoothness(task)),
            static_cast<bool>(quadratics));
    addKeys(run, keysOfTheory(multistep ? *multistep : MultistepReport(), method),
            static_cast<bool>(multistep));
    return run;
}

} // namespace

void analyzeCommand(const QStringList& arguments) {
    const CommandLine commandLine(
        arguments, "FILE", "Prints the analysis of each run as JSON.",
        {{"mu", "Also give the root modulus at this μ.", "RE,IM"},
         {"n", "Take that modulus at step N, over its whole pass or period, instead of in the limit.", "N"},
         {"table", "Run them too, and print a table that compares them instead: csv or latex.", "FORM"},
         threadsOption()});
    const auto table = commandLine.value("table");
    if (table)
        entryOf(std::vector<Choice>{{"csv"}, {"latex"}}, *table, "--table");
    const auto muText = commandLine.value("mu");
    const auto mu = muText ? std::optional(parseMu(*muText)) : std::nullopt;
    const auto n = commandLine.wholeValue("n", 0, 1'000'000'000'000'000);
    withStudy(commandLine, [&](const Study& study, const Task& task) {
        if (table) {
            executeStudy(study, task);
            informOfAssumptions(study, task);
            const Comparison comparison = comparisonOf(study, task);
            print(table == "csv" ? comparison.csv() : comparison.latex());
            return;
        }
        const Problem& problem = *study.problem;
        const Texts names = study.experiment.runNames();
        QJsonArray runs;
        for (std::size_t i = 0; i < names.size(); ++i) {
            study.runs[i]->search(problem, task);
            QJsonObject run = analyseRun(*study.runs[i], problem, {mu, n}, task);
            run["name"] = json(names[i]);
            runs.append(run);
        }
        const auto& minimum = problem.minimum(task);
        const Convexity convexity = problem.convexity(task);
        const QJsonObject objective{
            {"kind", json(study.experiment.objective.text("kind"))},
            {"term",
             problem.term() != nullptr ? json(study.experiment.objective.text("term")) : QJsonValue()},
            {"dimension", static_cast<qint64>(problem.dimension())},
            {"L", json(problem.smoothness(task))},
            {"m", json(problem.strongConvexity(task))},
            {"L_is_local", problem.smoothnessIsLocal()},
            {"L_is_assumed", !problem.doubtAboutSmoothness(task).empty()},
            {"L_is_bound", problem.smoothnessIsBound(task)},
            {"m_is_bound", problem.strongConvexityIsBound(task)},
            {"why_no_minimum", minimum ? QJsonValue() : json(problem.whyNoMinimum(task))},
            {"minimum", minimum ? json(minimum->value) : QJsonValue()},
            {"minimum_estimated", minimum ? minimum->estimated : QJsonValue()},
            {"convex", convexity == Convexity::Unknown ? QJsonValue() : convexity == Convexity::Convex}};
        informOfAssumptions(study, task);
        print(QJsonDocument(QJsonObject{{"objective", objective}, {"runs", runs}}).toJson().toStdString());
    });
}

} // namespace stepscope::app
