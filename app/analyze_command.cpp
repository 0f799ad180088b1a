#include "app/command_line.h"
#include "app/commands.h"
#include "app/json.h"
#include "core/experiment/run_analyses.h"
#include "core/method/procedure.h"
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

QJsonValue jsonOf(const std::optional<Certificate>& certificate, double smoothness) {
    if (!certificate)
        return {};
    return QJsonObject{
        {"r", certificate->r},
        {"holds",
         certificate->rowsCovered && !certificate->failedCondition ? QJsonValue() : certificate->holds()},
        {"rows_covered", json(certificate->rowsCovered)},
        {"failed_condition", json(certificate->failedCondition)},
        {"failed_at", certificate->failedCondition ? json(certificate->failedAt) : QJsonValue()},
        {"largest_a",
         certificate->largestReach > 0 ? json(certificate->largestReach / smoothness) : QJsonValue()},
        {"rate_constant", certificate->holds() ? json(certificate->rateConstant) : QJsonValue()}};
}

QJsonValue jsonOf(const SearchResult& search) {
    QJsonArray candidates;
    for (const Candidate& candidate : search.candidates)
        candidates.append(QJsonObject{{"a", candidate.scale}, {"f", json(candidate.value)}});
    return candidates.empty() ? QJsonValue() : candidates;
}

/// Makes null all that the method lacks.
QJsonObject limitedTo(const Method& method, QJsonObject run) {
    QStringList kept{"method", "schedule", "a", "implicit", "search"};
    if (whyNotAnalysed(method, Need::Linearity).empty())
        kept +=
            {"outlook", "peak_growth", "peak_iteration", "peak_eigenvalue", "largest_safe_a", "worst_case"};
    for (const QString& key : run.keys())
        if ((!hasRows(method) && !kept.contains(key)) ||
            (!scalesWithStep(method) && key.startsWith("largest_")))
            run[key] = QJsonValue();
    if (QJsonObject certificate = run["lyapunov"].toObject();
        !certificate.isEmpty() && !scalesWithStep(method)) {
        certificate["largest_a"] = QJsonValue();
        run["lyapunov"] = certificate;
    }
    run["why_no_analysis"] = hasRows(method) ? QJsonValue() : json(whyNotAnalysed(method, Need::Rows));
    return run;
}

QJsonObject analyseRun(const RunRecord& run, const Problem& problem, std::optional<Complex> mu,
                       std::optional<std::size_t> n, const Task& task) {
    const auto plan = run.plan();
    const Method& method = plan->method();
    const double smoothness = problem.trustedSmoothness(task);
    const std::size_t iterations = run.options().iterations;
    const RunAnalyses analyses(*plan, iterations, task);
    const bool linear = whyNotAnalysed(method, Need::Linearity).empty();
    const Report report = hasRows(method) ? analyses.report(smoothness) : Report{.limit = plan->limit(task)};
    const Growth growth = linear ? analyses.growth(smoothness) : Growth();
    const bool saddle = problem.traits().quadratic && problem.convexity(task) == Convexity::NotConvex;
    const Outlook outlook = saddle || !linear ? Outlook::Unsafe : analyses.outlook(smoothness);
    const bool grows = growth.peak.iteration > 0;
    const std::optional<double> reach = report.stableReach;
    const auto limit = report.limit.exists() ? std::optional(report.limit.characteristic) : std::nullopt;
    const auto characteristic = n ? characteristicAt(method, *n) : limit;
    return {
        {"method", json(plan->options().method->key)},
        {"schedule", json(plan->options().schedule->key)},
        {"a", method.scale()},
        {"steps", static_cast<int>(method.steps())},
        {"implicit", method.implicit()},
        {"can_move", report.canMove},
        {"order", jsonOrder(report.order.ownGrid)},
        {"order_any_grid", jsonOrder(report.order.anyGrid)},
        {"order_rows_covered", json(report.order.rowsCovered)},
        {"own_clock", growth.keepsMinimiser ? json(analyses.clock().own) : QJsonValue()},
        {"outlook", outlook == Outlook::Unknown ? QJsonValue() : json(verdictKey(outlook))},
        {"peak_growth", json(growth.peak.size)},
        {"peak_iteration", grows ? json(growth.peak.iteration) : QJsonValue()},
        {"peak_eigenvalue", grows ? json(growth.peak.share * smoothness) : QJsonValue()},
        {"largest_safe_a", saddle || !linear ? QJsonValue() : json(analyses.allowedReach() / smoothness)},
        {"period", json(report.limit.period())},
        {"stretched_step",
         report.order.stretch ? json(*report.order.stretch * method.scale()) : QJsonValue()},
        {"zero_stability", json(verdictKey(report.zeroStability))},
        {"absolute_stability", json(verdictKey(report.absoluteStability))},
        {"real_interval", reach ? QJsonArray{json(-*reach), 0} : QJsonValue()},
        {"largest_stable_a", reach ? json(*reach / smoothness) : QJsonValue()},
        {"a_alpha_degrees", json(report.wedgeDegrees)},
        {"limit", limit && !limit->cycle
                      ? QJsonObject{{"rho", jsonList(std::span(limit->rho).first(limit->steps + 1))},
                                    {"sigma", jsonList(std::span(limit->sigma).first(limit->steps + 1))}}
                      : QJsonValue()},
        {"root_modulus",
         mu && characteristic && hasRows(method) ? json(rootModulus(*characteristic, *mu)) : QJsonValue()},
        {"worst_case", linear ? json(analyses.worstCases(smoothness, {iterations}).front()) : QJsonValue()},
        {"lyapunov", jsonOf(report.certificate, smoothness)},
        {"search", jsonOf(run.searchResult())}};
}

} // namespace

void analyzeCommand(const QStringList& arguments) {
    const CommandLine commandLine(
        arguments, "FILE", "Prints the analysis of each run as JSON.",
        {{"mu", "Also give the root modulus at this μ.", "RE,IM"},
         {"n", "Take that modulus at step N instead of in the limit.", "N"},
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
            const Comparison comparison = comparisonOf(study, task);
            print(table == "csv" ? comparison.csv() : comparison.latex());
            return;
        }
        const Problem& problem = *study.problem;
        const Texts names = study.experiment.runNames();
        QJsonArray runs;
        for (std::size_t i = 0; i < names.size(); ++i) {
            study.runs[i]->search(problem, task);
            QJsonObject run =
                limitedTo(study.runs[i]->plan()->method(), analyseRun(*study.runs[i], problem, mu, n, task));
            run["name"] = json(names[i]);
            runs.append(run);
        }
        const auto& minimum = problem.minimum(task);
        const Convexity convexity = problem.convexity(task);
        const QJsonObject objective{
            {"kind", json(study.experiment.objective.text("kind"))},
            {"dimension", static_cast<qint64>(problem.dimension())},
            {"L", json(problem.smoothness(task))},
            {"m", json(problem.strongConvexity(task))},
            {"L_is_bound", problem.smoothnessIsBound(task)},
            {"m_is_bound", problem.strongConvexityIsBound(task)},
            {"why_no_minimum", minimum ? QJsonValue() : json(problem.whyNoMinimum(task))},
            {"minimum", minimum ? json(minimum->value) : QJsonValue()},
            {"minimum_estimated", minimum ? minimum->estimated : QJsonValue()},
            {"convex", convexity == Convexity::Unknown ? QJsonValue() : convexity == Convexity::Convex}};
        for (const Texts& notices : {problem.notices(task), study.runNotices()})
            for (const std::string& notice : notices)
                inform(notice);
        print(QJsonDocument(QJsonObject{{"objective", objective}, {"runs", runs}}).toJson().toStdString());
    });
}

} // namespace stepscope::app
