#include "core/experiment/worst_function.h"
#include "core/view/method_card.h"
#include "tests/support/core_support.h"
#include "tests/support/property.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

const std::string nesterovLines =
    "before = 'y = x'\nrule = 'u = y - a*grad(y); y = u + n/(n + 3)*(u - x); x = u'\n";
const std::string fistaLines = "before = 'y = x; t = 1'\nrule = 'u = y - a*grad(y); s = (1 + sqrt(1 + "
                               "4*t^2))/2; y = u + (t - 1)/s*(u - x); x = u; t = s'\n";

/// With L = 1 and m = 0.1.
Study unitStudy(const std::string& keys, std::size_t iterations = 50) {
    return studyOf("iterations = " + std::to_string(iterations) +
                   "\n[objective]\nkind = 'spectrum'\nsmallest = 0.1\n[[run]]\n" +
                   (keys.starts_with("method") ? keys : "method = 'rule'\n" + keys));
}

Report ruleReport(const std::string& keys) {
    return RunAnalyses(*unitStudy(keys).runs[0]->plan(), 50, Task::unwatched()).rows()->report(1);
}

std::string cardOfRule(const std::string& keys) {
    std::string text;
    for (const Verdict& verdict : methodCard(unitStudy(keys), Task::unwatched()).verdicts)
        text += verdict.headline + ": " + verdict.sentence + "\n";
    return text;
}

Guarantee guaranteeOfRule(const std::string& keys, const WorstCaseSpec& spec) {
    return *requireGuarantee(unitStudy(keys), 0, spec, Task::unwatched());
}

} // namespace

class LinearRuleTest : public QObject {
    Q_OBJECT

private slots:
    void nesterovsLinesAreATwoStepMethodOnLinearSteps() {
        for (const std::string& keys :
             {nesterovLines,
              std::string("before = 'y = x; k = 0'\nrule = 'u = y - a*grad(y); b = k/(k + 3); y = (1 + b)*u "
                          "- b*x; x = u; k += 1'"),
              std::string("before = 'old = x'\nrule = 'y = x + (n - 1)/(n + 2)*(x - old); old = x; x = y - "
                          "a*grad(y)'")}) {
            const Report report = ruleReport(keys);
            QCOMPARE(report.limit.characteristic.steps, 2U);
            QCOMPARE(report.order.ownGrid, 1);
            QCOMPARE_NEAR(report.stableReach.value_or(0), 4.0 / 3, 1e-12);
            QCOMPARE(report.zeroStability, ZeroStability::EachStart);
            QVERIFY2(report.certificate && report.certificate->holds(), keys.c_str());
            QVERIFY_CONTAINS(cardOfRule(keys),
                             "2-step method on its own clock, whose steps grow linearly, h = 0.25 (n + 4)");
        }
    }

    void anUnknownRecurrenceGetsNoGuessedLimit() {
        const std::string rule = "before = 't = 1'\nrule = 't = t + 1/t^3; x = x - a*(1 + 1/t)*grad(x)'";
        const Report report = ruleReport(rule);
        QVERIFY(report.limit.undecided() && !report.stableReach);
        QCOMPARE(report.zeroStability, ZeroStability::Undecided);
        QVERIFY_CONTAINS(cardOfRule(rule), "t follows from its own earlier values");
    }

    void fistasRecurrenceIsRecognised() {
        const Report report = ruleReport(fistaLines);
        QCOMPARE_NEAR(report.stableReach.value_or(0), 4.0 / 3, 1e-9);
        QVERIFY(report.certificate && report.certificate->holds());
    }

    void thetaIsNoRecurrence() {
        const Report report = ruleReport("before = 'y = x'\nrule = 'u = y - a*grad(y); y = u + (theta(n) - "
                                         "1)/theta(n + 1)*(u - x); x = u'");
        QVERIFY(report.limit.exists() && report.certificate && report.certificate->holds());
    }

    void periodsAndLateChangesAreSeen() {
        const Report listed = ruleReport("rule = 'x = x - a*s[n]*grad(x)'\nlists = { s = [1, 3] }");
        QCOMPARE(listed.limit.period().value_or(0), 2U);
        QCOMPARE_NEAR(listed.stableReach.value_or(0), 4.0 / 3, 1e-9);
        QCOMPARE(ruleReport("rule = 'x = x - a*if(n < 1e6, 1, 3)*grad(x)'").absoluteStability,
                 AbsoluteStability::Unstable);
        QCOMPARE(ruleReport("method = 'lookahead'").limit.period().value_or(0), 5U);
        // A period multiplies the error by (1 + (1 − λa)⁵)/2.
        QCOMPARE_NEAR(ruleReport("method = 'lookahead'").stableReach.value_or(0), 1 + std::pow(3, 0.2), 1e-9);
    }

    void theRowsOfRandomRulesDoWhatTheRulesDo() {
        QVERIFY(holds([] {
            const auto number = [](double low, double high) {
                return "(" + exactText(anyIndex(4) == 0 ? 0 : anyBetween(low, high)) + ")";
            };
            const std::string rule = "y = x + " + number(0, 0.5) + "*v + " + number(0, 0.5) +
                                     "*(z - x); g = grad(y); v = " + number(0, 0.9) +
                                     "*n/(n + 2)*v - a*g; z = z + " + number(0, 1) + "*(y - z) - " +
                                     number(0, 1) + "*a*g; x = y + v";
            const auto problem = problemOf("kind = 'huber'\ndimension = 2\nstart = [1, -0.3]");
            const Plan plan({{"method", "rule"}, {"before", "v = 0; z = x"}, {"rule", rule}, {"a", 0.3}},
                            *problem);
            RC_ASSERT(capabilitiesOf(plan.method()).rows && plan.method().steps() <= 3U);
            Recurrence rows = plan.method().recurrence();
            rows.procedure = nullptr;
            const Method derived(rows, plan.method().schedule(), 0.3);
            const auto end = [&](const Method& method) {
                return solve(problem->objective(), problem->start(), {&method}, {.iterations = 25}).point[0];
            };
            RC_ASSERT(std::abs(end(derived) - end(plan.method())) < 1e-9 * (1 + std::abs(end(derived))));
        }));
    }

    void theWorstCasesAreTakenAtTheOutput() {
        const std::vector<std::tuple<std::string, WorstCaseSpec, double>> known{
            {nesterovLines, {10}, 2.0 / 174},
            {fistaLines + "output = 'x'", {10}, 1 / 81.0694},
            {"method = 'ogm-last-step'", {5}, 1 / 53.7978},
            {"method = 'item'", {1, Criterion::Distance, 0.1}, 0.6694215},
            {"method = 'item'", {5, Criterion::Distance, 0.1}, 0.04508476}};
        for (const auto& [keys, spec, value] : known) {
            const Guarantee found = guaranteeOfRule(keys, spec);
            QVERIFY2(found.tight() && std::abs(found.upper / value - 1) < 1e-5,
                     (keys + exactText(found.upper)).c_str());
        }
    }

    void aRuleWithoutRowsKeepsItsWorstCases() {
        const Study study = unitStudy("method = 'lookahead'\nk = 12\nshare = 1", 24);
        const auto plan = study.runs[0]->plan();
        const auto longer = unitStudy("method = 'lookahead'\nk = 12", 24).runs[0]->plan();
        QVERIFY(capabilitiesOf(plan->method()).rows && !capabilitiesOf(longer->method()).rows);
        const RunAnalyses analyses(*longer, 24, Task::unwatched());
        double worst = 0;
        for (const double lambda : Interval{0, 1}.samples(2001))
            worst = std::max(worst, lambda / 2 * std::pow((1 + std::pow(1 - lambda, 12)) / 2, 4));
        QCOMPARE_NEAR(analyses.linear()->worstCases(1, {24}).front(), worst, 1e-7);
        QCOMPARE(analyses.linear()->outlook(1), Outlook::Safe);
        QVERIFY(analyses.convex(1, {13})->guarantee()->tight());
        QVERIFY_CONTAINS(cardOfRule("method = 'lookahead'\nk = 12\na = 3"), "Unsafe");
    }

    void rowsThatMagnifyRoundingAreNotUsed() {
        const auto worstWith = [](const std::string& weight) {
            const Study study =
                unitStudy("before = 'z = x; v = 0'\nrule = 'g = grad(x); v = v/2 + g; x = z - a*(0.3*g + " +
                              weight + "*v)'",
                          60);
            return RunAnalyses(*study.runs[0]->plan(), 60, Task::unwatched())
                .linear()
                ->worstCases(1, {60})
                .front();
        };
        // From running the loop in 50 digits.
        QCOMPARE_NEAR(worstWith("sin(pi*n/4)^2/2"), 0.234498, 1e-6);
        QCOMPARE_NEAR(worstWith("(sin(pi*n/4)^2/2 + 1e-14)"), 0.234498, 1e-6);
    }

    void noAdviceOnTheStepWhereItIsNotAFactor() {
        const std::string text = cardOfRule("rule = 'x = x - (a + 2)*grad(x)'");
        QVERIFY_CONTAINS(text, "Unstable in the limit");
        QVERIFY2(text.find("largest a") == std::string::npos && text.find("Keep a") == std::string::npos,
                 text.c_str());
        QVERIFY_CONTAINS(cardOfRule("rule = 'x = x - 3*h*grad(x)'"), "The largest a is 0.667");
    }

    void viewsLeaveOutWhatTheyCannotAnalyse() {
        Study study = unitStudy("method = 'adam'\n[[run]]\nmethod = 'nag-c'\n[[run]]\nmethod = "
                                "'l-bfgs'\n[view]\nsweep.cells = 4\nguarantee.n = 3");
        executeStudy(study, Task::unwatched());
        QCOMPARE(methodCard(study, Task::unwatched()).verdicts.size(), 1U);
        for (const ViewKind& view : viewCatalogue()) {
            const Figure figure = figureOf(study, view.key, true);
            QCOMPARE(figure.obstacle.empty(), view.key != "roots" && view.key != "search");
            QCOMPARE(joined(figure.notes, " ").find("Adam and L-BFGS are left out") != std::string::npos,
                     view.needs.analysis != Need::Nothing || view.key == "schedule");
        }
    }
};

STEPSCOPE_TEST(LinearRuleTest)
#include "linear_rule_test.moc"
