#include "core/experiment/edits.h"
#include "core/method/method_latex.h"
#include "tests/support/core_support.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

/// The points of a run on a small problem that is not quadratic.
std::vector<Vector> pointsOf(const Problem& problem, const Method& method) {
    std::vector<Vector> points;
    solve(problem.objective(), problem.start(),
          {&method, Restart::None,
           [&points](const Sample& sample) {
               points.emplace_back(sample.point.begin(), sample.point.end());
               return true;
           }},
          {.iterations = 60});
    return points;
}

Vector gradientAt(const Problem& problem, const Vector& x) {
    Vector gradient(x.size());
    problem.objective().evaluate(x, gradient);
    return gradient;
}

const char* const bowl =
    "kind = 'formula'\nf = 'log(exp(x) + exp(y - x) + exp(-y)) + x^2/10'\nstart = [2, -3]";

} // namespace

class MethodTest : public QObject {
    Q_OBJECT

private slots:
    void nagCIsNesterovsIteration() {
        const auto problem = problemOf(bowl);
        const double a = 0.1;
        Vector x = problem->start();
        Vector y = x;
        for (double n = 0;
             const Vector& point : pointsOf(*problem, methodOf({{"method", "nag-c"}, {"a", a}}))) {
            const Vector gradient = gradientAt(*problem, x);
            for (std::size_t i = 0; i < 2; ++i) {
                QCOMPARE_NEAR(point[i], x[i], 1e-13);
                const double before = std::exchange(y[i], x[i] - 4 * a * gradient[i]);
                x[i] = y[i] + n / (n + 3) * (y[i] - before);
            }
            ++n;
        }
    }

    void nsmIsThePapersIteration() {
        const auto problem = problemOf(bowl);
        const double a = 0.3;
        Vector x = problem->start();
        Vector before = x;
        for (double n = 0;
             const Vector& point : pointsOf(*problem, methodOf({{"method", "nsm"}, {"a", a}}))) {
            const Vector gradient = gradientAt(*problem, x);
            for (std::size_t i = 0; i < 2; ++i) {
                QCOMPARE_NEAR(point[i], x[i], 1e-12);
                before[i] = std::exchange(x[i], x[i] + std::pow(n / (n + 3), 2) * (x[i] - before[i]) -
                                                    a * std::pow((2 * n + 3) / (n + 3), 2) * gradient[i]);
            }
            ++n;
        }
    }

    void schedulesGiveTheirSteps() {
        const auto steps = [](Settings run) {
            run.set("method", "gradient-descent");
            const Method method = methodOf(run);
            return Vector{method.row(0).step, method.row(1).step, method.row(2).step, method.row(3).step};
        };
        QCOMPARE(steps({}), Vector({1, 1, 1, 1}));
        QCOMPARE(steps({{"schedule", "linear"}}), Vector({3, 4, 5, 6}));
        QCOMPARE(steps({{"schedule", "power"}, {"offset", 1.0}, {"power", 2.0}}), Vector({1, 4, 9, 16}));
        QCOMPARE(steps({{"schedule", "exponential"}, {"ratio", 2.0}}), Vector({1, 2, 4, 8}));
        QCOMPARE(steps({{"schedule", "formula"}, {"step", "c*n+1"}, {"parameters", Names{{"c", 2}}}}),
                 Vector({1, 3, 5, 7}));
        const Vector silver = steps({{"schedule", "silver"}});
        for (std::size_t n = 0;
             const double expected : {std::sqrt(2.0), 2.0, std::sqrt(2.0), 2 + std::sqrt(2.0)})
            QCOMPARE(silver[n++], expected);
    }

    void defaultsFollowLAndM() {
        // L = 1 and m = 0.01, so s = 9/11.
        QCOMPARE(methodOf({{"method", "nag-c"}}).scale(), 0.25);
        QCOMPARE(methodOf({{"method", "vlm-family"}, {"r", 3.0}}).scale(), 0.2);
        QCOMPARE(methodOf({{"method", "heavy-ball"}}).scale(), 4 / 1.21);
        QCOMPARE(methodOf({{"method", "heavy-ball"}}).row(0).alpha[0], 81.0 / 121);
        QCOMPARE(methodOf({{"method", "nag-sc"}}).row(0).alpha[0], 9.0 / 11);
        QCOMPARE(methodOf({{"method", "adams-bashforth"}, {"steps", 3.0}}).scale(), 3.0 / 11);
        QCOMPARE(methodOf({{"method", "bdf"}}).scale(), 1.0);
        const Plan untuned({{"method", "heavy-ball"}}, *problemOf("kind = 'huber'"));
        QCOMPARE(untuned.settings().number("momentum"), 0.9);
        QCOMPARE(untuned.method().scale(), 1.0);
    }

    void adamsHasItsVariableStepCoefficients() {
        const Row row =
            methodOf({{"method", "adams-bashforth"}, {"schedule", "exponential"}, {"ratio", 1.5}}).row(4);
        QCOMPARE(row.beta[0], -0.75);
        QCOMPARE(row.beta[1], 1.75);
    }

    void thetaBeyondItsTableFollowsTheRecursion() {
        const Method method = methodOf({{"method", "fista"}});
        long double theta = 1;
        for (std::size_t n = 0; n <= 20'000; ++n) {
            const long double next = (1 + std::sqrt(1 + 4 * theta * theta)) / 2;
            QCOMPARE_NEAR(method.row(n).alpha[0], static_cast<double>((theta - 1) / next), 5e-16);
            theta = next;
        }
    }

    void saysWhenAPairCannotMove() {
        QVERIFY(!canMove(methodOf({{"method", "nag-c"}, {"schedule", "constant"}})));
        QVERIFY(!canMove(methodOf({{"method", "vlm-family"}, {"schedule", "constant"}})));
        QVERIFY(canMove(methodOf({{"method", "nag-c"}})));
    }

    void everyBuiltInSurvivesEditAsFormulas() {
        const auto problem = problemOf("kind = 'sum-of-squares'");
        int converted = 0;
        for (const MethodKind& kind : methodCatalogue()) {
            const Parameter* const steps = findParameter(kind.parameters, "steps");
            for (int count = 1; !kind.typed && !kind.procedure && kind.takesScheduleAndRestart &&
                                count <= (steps != nullptr ? steps->allowed.high : 1);
                 ++count) {
                Settings run{{"method", kind.key}, {"schedule", "linear"}};
                if (steps != nullptr)
                    run.set("steps", 1.0 * count);
                const Plan builtIn(run, *problem);
                const TypedForm form = builtIn.method().recurrence().typedForm();
                if (!form.definitions.empty())
                    continue;
                editAsFormulas(run, builtIn.settings(), form);
                checkSettings(runParameters(run), run);
                const Method typed = Plan(run, *problem).method();
                QCOMPARE(typed.scale(), builtIn.method().scale());
                QCOMPARE(typed.implicit(), builtIn.method().implicit());
                for (const std::size_t n : {0U, 1U, 2U, 40U}) {
                    for (std::size_t j = 0; j < mostSteps; ++j) {
                        QCOMPARE_NEAR(typed.row(n).alpha[j], builtIn.method().row(n).alpha[j], 1e-11);
                        QCOMPARE_NEAR(typed.row(n).gamma(j), builtIn.method().row(n).gamma(j), 1e-10);
                    }
                }
                ++converted;
            }
        }
        QVERIFY(converted >= 26);
    }

    void aBadRowNamesItsN() {
        const auto errorFor = [](const std::string& keys) {
            return errorOf([&] { studyOf("[objective]\nkind = 'huber'\n[[run]]\na = 1\n" + keys); });
        };
        const InputError pole = errorFor("method = 'custom'\nalpha = ['0', '-1']\nbeta = ['0', '1/(n-7)']");
        QVERIFY_CONTAINS(pole.what(), "test.toml:7: run 1, beta[1]: must stay finite, but at n = 7");
        QVERIFY_CONTAINS(
            errorFor("method = 'nsm'\nschedule = 'formula'\nstep = '5 - n'").what(),
            "step: must stay positive for a method that reads the step ratio w, but at n = 5 it is 0");
        QVERIFY_CONTAINS(errorFor("method = 'custom'\nalpha = ['-1']\nbeta = [1, 2, 3]").what(),
                         "as many entries as alpha");
        QVERIFY_CONTAINS(errorFor("method = 'custom'\nalpha = ['-1 +']\nbeta = [1]").what(),
                         "alpha[0], column 5");
    }

    void copiesAsLatex() {
        const std::string latex = latexOfMethod(methodOf({{"method", "nsm"}}));
        QVERIFY_CONTAINS(
            latex,
            R"(x_{n+2} + \alpha_{1} x_{n+1} + \alpha_{0} x_{n} = -h_{n+1} \bigl(\beta_{1} \nabla f(x_{n+1})\bigr))");
        QVERIFY_CONTAINS(latex, R"(\alpha_{0} = \left(4 - 3 \, w\right)^{2})");
        QVERIFY_CONTAINS(latex, R"(\mathrm{offset} = 3)");
    }
};

STEPSCOPE_TEST(MethodTest)
#include "method_test.moc"
