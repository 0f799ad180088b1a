#include "core/experiment/as_rule.h"
#include "core/experiment/edits.h"
#include "core/storage/experiment_file.h"
#include "tests/support/core_support.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

std::string ruleOnSquares(const std::string& keys) {
    return "iterations = 40\n[objective]\nkind = 'sum-of-squares'\n[[run]]\nmethod = 'rule'\n" + keys;
}

Vector traceOf(const Settings& run, const Settings& objective = {{"kind", "sum-of-squares"}},
               double iterations = 40) {
    Experiment experiment{{{"iterations", iterations}}, objective};
    experiment.runs.emplace_back(run);
    return valuesOf(*finishedStudyOf(experimentText(experiment, {})).runs[0]);
}

double distanceBetween(const Vector& first, const Vector& second) {
    double most = first.size() == second.size() ? 0 : infinity;
    for (std::size_t i = 0; i < std::min(first.size(), second.size()); ++i)
        most = std::max(most, std::abs(first[i] - second[i]) / (first[i] + 1e-6 * first[0]));
    return most;
}

} // namespace

class RuleTest : public QObject {
    Q_OBJECT

private slots:
    void everyMethodRunsTheSameAsARule() {
        const auto problem = problemOf("kind = 'sum-of-squares'");
        std::vector<Settings> runs{
            {{"method", "adams-bashforth"}, {"steps", 6.0}, {"schedule", "power"}, {"a", 1e-3}},
            {{"method", "heavy-ball"}, {"schedule", "list"}, {"values", Vector{0.5, 0.2}}},
            {{"method", "nag-c"}, {"offset", 5.0}}};
        for (const MethodKind& kind : methodCatalogue())
            for (const char* const restart : {"none", "function", "gradient"})
                if (!kind.typed && kind.takesScheduleAndRestart && !kind.isFlow)
                    runs.push_back({{"method", kind.key}, {"restart", restart}});
        for (const Settings& run : runs) {
            const Settings rule = asRule(run, Plan(run, *problem)).value_or(Settings());
            QVERIFY2(rule.is("method", "rule"), run.fingerprint().c_str());
            QVERIFY2(distanceBetween(traceOf(run), traceOf(rule)) < 1e-8, rule.fingerprint().c_str());
        }
    }

    void statementsMayBeWrittenAsInAScript() {
        const Vector plain = traceOf({{"method", "heavy-ball"}, {"momentum", 0.5}, {"a", 0.05}});
        for (const char* const keys :
             {"before = 'm = 0'\nrule = 'm = m/2 + grad(x); x -= a*m  # é; x = 0'",
              "before = 'e = x'\nrule = \"\"\"\r\n u = (x\r\n + β*(x - e))\n\n - h*∇f(x)\ne = x;; x = "
              "u\"\"\"\nparameters = { 'β' = 0.5 }",
              "before = 'v = 0'\nrule = 'v = e[n]*v - a*grad(x); x = x + v'\nlists = { e = [0.5, 0.5] }",
              "before = 'v = 0; a = a/2'\nrule = 'g = grad(x); v = if(g > 0, g, -abs(g))*dot(g, g)/norm(g)^2 "
              "+ v/2; x = x - 2*a*v'"}) {
            const Study study = finishedStudyOf(ruleOnSquares(std::string("a = 0.05\n") + keys));
            QVERIFY2(distanceBetween(plain, valuesOf(*study.runs[0])) < 1e-9, keys);
            QVERIFY(studyOf(experimentText(study.experiment, {})).experiment.runs == study.experiment.runs);
        }
    }

    void anErrorHasItsPlaceAndSaysWhatToDo() {
        const std::vector<std::pair<std::string, std::string>> faults{
            {"rule = 'x = x/2'", "must take a gradient"},
            {"rule = 'x = x - b*grad(x)'\nlists = { b = [1] }", "\"b\" is a list; pick an entry"},
            {"rule = 'n = 1; x = x - grad(x)'", "is given and cannot be set"},
            {"rule = 'x = y - a*grad(y); y = x'", "line 1, column 5: \"y\" is read before it is set"},
            {"rule = 'x = x - c*grad(x)'", "column 9: unknown name \"c\""},
            {"rule = 'x = x - b[x]*grad(x)'\nlists = { b = [1] }", "column 11: a number belongs here"},
            {"rule = 'x = x - a*grad'", "column 11: grad needs its argument in brackets"},
            {"before = 'y = z = x'\nrule = 'x = x - grad(x)'", "set one name at a time"},
            {"rule = 'x = x - grad(a)'", "a vector belongs here"},
            {"before = 'g = grad(x)'\nrule = 'x = x - grad(x)'", "before, line 1, column 5"},
            {"rule = 'x = 0.99*x - a*grad(x)'", "moves off a minimiser"},
            {"before = 'y = 0'\nrule = 'x = y - a*grad(y); y = x'", "moves off a minimiser"},
            {"rule = 'x = x*(n < 99) - a*grad(x)'", "is 0 at n = 100"},
            {"rule = 'x = x - grad(x)/(n - 7)'", "not a finite number at n = 7"},
            {"rule = 'for i in range(9): x = x'", "give only the body"},
            {"rule = \"x = (x - grad(x)\\ny = x\"", "line 1, column 5: this \"(\" is never closed"},
            {"rule = 'x = x - a*grad(x)'\noutput = 'a'", "output: must name one of the rule's vectors"},
            {"rule = '" + std::string(10'001, 'x') + "'", "at most 10,000 characters"}};
        for (const auto& fault : faults)
            QVERIFY_CONTAINS(errorOf([&fault] { studyOf(ruleOnSquares(fault.first)); }).what(), fault.second);
    }

    void newNamesBecomeSlidersAndLists() {
        Experiment experiment = studyOf(ruleOnSquares("rule = 'x = x - a*grad(x)'")).experiment;
        setField(experiment, {Section::Run, 0, "rule"}, "t = c*b[n]/L; x = x - t*grad(x)");
        QVERIFY(experiment.runs[0].valueOr("parameters", Names()) == Names({{"c", 1}}));
        QVERIFY(experiment.runs[0].has("lists.b"));
        setField(experiment, {Section::Run, 0, "rule"}, "c = a; x = x - c*grad(x)");
        QVERIFY(!experiment.runs[0].has("parameters") && !experiment.runs[0].has("lists.b"));
        setField(experiment, {Section::Run, 0, "rule"}, "x = x - a*grad");
        QVERIFY(!experiment.runs[0].has("parameters"));
    }

    void theAdaptiveMethodsTakeTheStepsOfTheirPapers() {
        // On x²/2 from 1, f tells x.
        const auto points = [](const Settings& run) {
            Vector values = traceOf(run, {{"kind", "spectrum"}, {"eigenvalues", Vector{1}}}, 2);
            for (double& value : values)
                value = std::sqrt(2 * value);
            return values;
        };
        const Vector adam = points({{"method", "adam"}, {"a", 0.1}});
        QCOMPARE_NEAR(adam[1], 0.9, 1e-8);
        QCOMPARE_NEAR(adam[2], 0.9 - 0.1 * (0.18 / 0.19) / std::sqrt((0.000999 + 0.00081) / 0.001999), 1e-8);
        QCOMPARE_NEAR(points({{"method", "rmsprop"}, {"a", 0.1}})[1], 1 - std::sqrt(0.1), 1e-7);
        QCOMPARE_NEAR(points({{"method", "adagrad"}})[2], 0.9 - 0.09 / std::sqrt(1.81), 1e-9);
        QCOMPARE_NEAR(points({{"method", "barzilai-borwein"}, {"a", 0.3}})[2], 0, 1e-15);
        QCOMPARE_NEAR(points({{"method", "lookahead"}, {"a", 0.5}, {"k", 2.0}})[2], 0.625, 1e-15);
    }

    void theMomentumMethodsHaveTheirKnownEquivalents() {
        const Vector nesterov = traceOf({{"method", "rule"},
                                         {"before", "y = x"},
                                         {"rule", "u = y - a*grad(y); y = u + 0.9*(u - x); x = u"}});
        QVERIFY(distanceBetween(nesterov, traceOf({{"method", "nesterov-momentum"}})) < 1e-9);
        QVERIFY(distanceBetween(nesterov,
                                traceOf({{"method", "qhm"}, {"momentum", 0.9}, {"nu", 0.9}, {"a", "10/L"}})) <
                1e-9);
        QVERIFY(distanceBetween(traceOf({{"method", "nag-c"}}),
                                traceOf({{"method", "chambolle-dossal"}, {"d", 2.0}})) < 1e-9);
    }

    void theTunedMethodsHaveTheirPublishedRates() {
        const Settings ends{{"kind", "spectrum"}, {"eigenvalues", Vector{0.01, 1}}};
        QCOMPARE_NEAR(traceOf({{"method", "chebyshev"}}, ends, 12).back() *
                          std::pow(std::cosh(12 * std::acosh(1.01 / 0.99)), 2),
                      0.505, 1e-12);
        const Vector triple = traceOf({{"method", "triple-momentum"}}, ends, 200);
        QCOMPARE_NEAR(triple[200] / triple[198], std::pow(0.9, 4), 1e-6);
        QVERIFY(traceOf({{"method", "item"}}, {{"kind", "sum-of-squares"}}, 2000).size() == 2001);
        // ‖∇f‖² ≤ 2L(f₀ − f*)/θ², with equality on x²/2, where 2θ² = 159.0716 for N = 10.
        QCOMPARE_NEAR(
            1 / traceOf({{"method", "ogm-g"}}, {{"kind", "spectrum"}, {"eigenvalues", Vector{1}}}, 10).back(),
            159.0716, 1e-4);
        QVERIFY_CONTAINS(errorOf([] { traceOf({{"method", "chebyshev"}}, {{"kind", "huber"}}); }).what(),
                         "m: must be greater than 0");
    }

    void formulasReadTheConstantsUnlessTheFileHasItsOwn() {
        const Vector half = traceOf({{"method", "heavy-ball"}, {"momentum", 0.5}, {"a", 0.05}});
        QCOMPARE(traceOf({{"method", "heavy-ball"}, {"momentum", "3*m/L"}, {"a", "2/N"}}), half);
        Settings typed{{"method", "custom"},
                       {"a", 0.05},
                       {"alpha", Texts{"6/L", "-1 - 20/N"}},
                       {"beta", Texts{"0", "1"}},
                       {"schedule", "formula"},
                       {"step", "m/2"}};
        QCOMPARE(traceOf(typed), half);
        typed.set("parameters", Names{{"m", 1}});
        typed.set("a", 0.1);
        QCOMPARE(traceOf(typed), half);
        QVERIFY_CONTAINS(errorOf([] { traceOf({{"method", "nu"}, {"nu", "m - L"}}); }).what(),
                         "nu: must be greater than 0, but is -10");
        const Study textbook = studyOf("[objective]\nkind = 'huber'\n[[run]]\nmethod = 'custom'\nalpha = "
                                       "['1/3', '-4/3', '1']\nbeta = ['0', '0', '2/3']");
        QVERIFY_CONTAINS(joined(textbook.runNotices(), ""), "drop the last α");
    }

    void conjugateGradientIsExactOnAQuadratic() {
        const Vector values = traceOf({{"method", "conjugate-gradient"}});
        // The exact first step on Σ i·xᵢ² from ones.
        QCOMPARE_NEAR(values[1], 21 - 91.0 * 91 / 441, 1e-13);
        QVERIFY(values[5] > 1e-6 && values[7] < 1e-24 && std::ranges::min(values) >= 0);
    }

    void theBaselinesRecordOnlyTrueAndFallingValues() {
        for (const char* const method : {"conjugate-gradient", "l-bfgs"}) {
            for (const char* const objective :
                 {"kind = 'hilbert'\ndimension = 40",
                  "kind = 'formula'\nf = '(1 - x)^2 + 100*(y - x^2)^2'\nstart = [-1.2, 1]",
                  "kind = 'formula'\nf = 'x - log(x) - 1'\nstart = [30]"}) {
                const auto problem = problemOf(objective);
                const Plan plan({{"method", method}}, *problem);
                Vector gradient(problem->dimension());
                double before = infinity;
                bool sound = true;
                const Observer check = [&](const Sample& sample) {
                    const double truth = problem->objective().evaluate(sample.point, gradient);
                    sound = sound && std::abs(sample.value - truth) <= 1e-5 * truth + 1e-24 &&
                            sample.value <= before * (1 + 1e-5) + 1e-24;
                    before = sample.value;
                    return true;
                };
                const Summary end = solve(problem->objective(), problem->start(),
                                          {&plan.method(), Restart::None, check}, {.iterations = 300});
                QVERIFY2(sound && end.ending == Ending::Finished && end.value < 1e-12,
                         (std::string(method) + objective + exactText(end.value)).c_str());
            }
        }
    }
};

STEPSCOPE_TEST(RuleTest)
#include "rule_test.moc"
