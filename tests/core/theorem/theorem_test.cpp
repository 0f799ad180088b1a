#include "core/experiment/plan_theorems.h"
#include "core/experiment/run_report.h"
#include "core/theorem/certificate_search.h"
#include "core/theorem/energy.h"
#include "core/theorem/periodic_energy.h"
#include "tests/support/core_support.h"
#include "tests/support/property.h"

#include <QProcess>
#include <QRegularExpression>

#include <numeric>

using namespace stepscope;
using namespace stepscope::test;
using theorem::Measure;

namespace {

constexpr const char* lassoKeys = "term = 'l1'\nweight = 0.05\n";

std::string typedRule(const std::string& text, const std::string& keys = {}) {
    return "method = 'rule'\n" + keys + "\nrule = '''" + text + "\n'''";
}

std::string builtIn(const std::string& method, const std::string& keys = {}) {
    return "method = '" + method + "'\n" + keys;
}

std::string pastedFista() {
    return typedRule(R"(t_1 = 1, y_1 = x_0 \\ x_k = prox_{s g}(y_k - s \nabla f(y_k)) \\
        t_{k+1} = \frac{1 + \sqrt{1 + 4 t_k^2}}{2} \\ y_{k+1} = x_k + \frac{t_k - 1}{t_{k+1}} (x_k - x_{k-1}))");
}

/// x⁺ = prox(x + b(x − x⁻) − a∇f(x + c(x − x⁻)), a), measured at x.
std::string withMomentum(double a, double b, double c) {
    return typedRule("w = prox(x + b*v - a*grad(x + c*v), a); v = w - x; x = w",
                     "before = 'v = 0'\noutput = 'x'\na = '" + exactText(a) +
                         "/L'\nparameters = { b = " + exactText(b) + ", c = " + exactText(c) + " }");
}

/// A run on a quadratic with L = 3 and m = 0.3, and its theorem.
struct Proved {
    Study study;
    double convexity;

    explicit Proved(const std::string& run, double q = 0, const std::string& term = {})
        : study(finishedStudyOf("iterations = 40\n[objective]\nkind = 'spectrum'\neigenvalues = [0.3, 1, 3]\n"
                                "start = [2, -1, 0.5]\n" +
                                term + "[[run]]\n" + run)),
          convexity(q) {}

    [[nodiscard]] RunReport report() const { return {*study.runs[0], *study.problem, Task::unwatched()}; }
    [[nodiscard]] theorem::TheoremPointer found() const {
        const auto any = report().theorem(convexity);
        return any ? *any : nullptr;
    }
    [[nodiscard]] std::string bound() const {
        return found() ? found()->bound : report().reasonOfAlways(convexity);
    }
};

/// One of each kind of theorem, and of each way to make a scheme.
std::vector<Proved> oneOfEachTheorem() {
    return {Proved(builtIn("ogm")),
            Proved(pastedFista(), 0, lassoKeys),
            Proved(builtIn("gradient-descent", "schedule = 'power'\npower = -0.5"), 0, lassoKeys),
            Proved(builtIn("nag-sc"), 0.1),
            Proved(withMomentum(1, 0.5, 0.5), 0, lassoKeys),
            Proved(builtIn("nag-c", "restart = 'fixed'\nrestart_every = 4"), 0.1, lassoKeys),
            Proved(builtIn("bdf"), 0.1),
            Proved(builtIn("chambolle-dossal", "d = 1"))};
}

int statusOfScript(const std::string& script) {
    const Scratch scratch;
    QProcess python;
    python.start(pythonProgram(), {"-I", QString::fromStdString(scratch.write("proof.py", script))});
    return python.waitForFinished(-1) && python.exitStatus() == QProcess::NormalExit ? python.exitCode() : -1;
}

/// Where a checked lower bound on the worst case exceeds the theorem's bound. Empty if nowhere.
std::string refutationOf(const Proved& proved, const std::vector<std::size_t>& iterations) {
    const auto found = proved.found();
    const auto bound = found->boundFor(3, 1);
    const bool ofDistance = found->measure == Measure::Distance;
    for (const std::size_t n : iterations) {
        const WorstCaseReport worst =
            proved.report().worstCase({n, ofDistance ? Criterion::Distance : Criterion::Gap, found->convexity,
                                       StartBound::Distance, found->term});
        // Each gap is at most the sum of all gaps, which is what the bound on the best one is made from.
        const double limit = bound(found->measure == Measure::BestGap ? 1 : static_cast<double>(n));
        if (worst.guarantee && worst.lower > limit * (1 + 1e-7))
            return found->bound + " at " + std::to_string(n) + describeMiss(worst.lower, limit);
    }
    return {};
}

/// The same for the run itself.
std::string excessOfRun(const Proved& proved) {
    const auto found = proved.found();
    const auto bound = found->boundFor(3, std::sqrt(5.25));
    const Trace& trace = proved.study.runs[0]->trace();
    double best = infinity;
    for (const auto& [n, x] : trace.snapshots().subspan(1)) {
        best = std::min(best, trace.rows().value[n]);
        const double measured =
            std::array{trace.rows().value[n], best, std::inner_product(x.begin(), x.end(), x.begin(), 0.0)}
                .at(static_cast<std::size_t>(found->measure));
        if (!(measured <= bound(static_cast<double>(n)) + 1e-28))
            return found->bound + " at " + std::to_string(n);
    }
    return {};
}

} // namespace

class TheoremTest : public QObject {
    Q_OBJECT

private slots:
    void theClassicalBoundsAreFoundInEverySpelling() {
        const std::string byTheta = "0.5*L*R^2/theta(n)^2";
        for (
            const auto& [run, bound] : std::vector<std::pair<std::string, std::string>>{
                {builtIn("nag-c"), "2*L*R^2/(n + 2)^2"},
                {builtIn("nag-c", "a = '1/(8*L)'"), "4*L*R^2/(n + 2)^2"},
                {builtIn("vlm-family"), "2*L*R^2/(n + 2)^2"},
                {builtIn("chambolle-dossal"), "4.5*L*R^2/(n + 3)^2"},
                {builtIn("fista"), byTheta},
                {builtIn("ogm"), byTheta},
                {pastedFista(), byTheta},
                {typedRule(
                     R"(λ_0 = 0 \\ λ_k = (1 + \sqrt{1 + 4 λ_{k-1}^2})/2 \\ γ_k = (1 - λ_k)/λ_{k+1} \\ y_1 = x_1 \\
                     y_{k+1} = x_k - \frac1L ∇f(x_k) \\ x_{k+1} = (1 - γ_k) y_{k+1} + γ_k y_k)"),
                 byTheta},
                {typedRule(
                     R"(α_0 = 1, z_0 = x_0 \\ y_k = (1 - α_k) x_k + α_k z_k \\ z_{k+1} = z_k - \frac{1}{α_k L} ∇f(y_k) \\
                     x_{k+1} = (1 - α_k) x_k + α_k z_{k+1} \\ α_{k+1} = (\sqrt{α_k^4 + 4 α_k^2} - α_k^2)/2)"),
                 byTheta},
                // Here t_0 = 3/2.
                {typedRule("y_k = x_k + k/(k + 3) (x_k - x_{k-1}); x_{k+1} = y_k - s ∇f(y_k)"),
                 "5*L*R^2/(n + 3)^2"},
                {builtIn("gradient-descent"), "0.5*L*R^2/n"},
                {builtIn("proximal-point", "a = '10/L'"), "0.05*L*R^2/n"},
                {typedRule("x = x - a/(n + 1)*grad(x)"), "0.5*L*R^2/log(n + 1)"},
                {typedRule("x = x - a*grad(x)/sqrt(n + 1)"), "0.25*L*R^2/((n + 1)^0.5 - 1)"}})
            QCOMPARE(Proved(run).bound(), bound);
        QCOMPARE(Proved(builtIn("fista"), 0, lassoKeys).bound(), "0.5*L*R^2/theta(n - 1)^2");
        QCOMPARE(Proved(builtIn("chambolle-dossal"), 0, lassoKeys).bound(), "4.5*L*R^2/(n + 2)^2");
        QCOMPARE(Proved(builtIn("gradient-descent"), 0, lassoKeys).bound(), "0.5*L*R^2/n");
    }

    void ogmsBoundIsItsWorstCase() {
        const Proved ogm(builtIn("ogm"));
        QCOMPARE_NEAR(ogm.found()->boundFor(3, 1)(6) / ogm.report().worstCase({6}).lower, 1, 1e-5);
    }

    /// Each differs from Nesterov's method in a way that a look at a few passes would miss.
    void aMethodThatIsNearlyClassicalDoesNotGetItsBound() {
        const auto nesterov = [](const std::string& momentum, const std::string& step = "a") {
            return typedRule("u = prox(y - " + step + "*grad(y), " + step + "); y = u + " + momentum +
                                 "*(u - x); x = u",
                             "before = 'y = x'");
        };
        const auto isClassical = [](const std::string& run, const std::string& term = {}) {
            const Proved proved(run, 0, term);
            return PlanTheorems(*proved.study.runs[0]->plan(), 3, Task::unwatched()).classical() != nullptr;
        };
        QVERIFY(isClassical(nesterov("n/(n + 3)")));
        for (const std::string& run :
             {nesterov("if(n == 1000000, 9, n/(n + 3))"), nesterov("if(n == 1, 0.9, n/(n + 3))"),
              nesterov("(n/(n + 3) + 1e-14)"), nesterov("n/(n + 2.999)"), nesterov("min(n/(n + 3), 0.99999)"),
              nesterov("n/(n + 3)", "(a + a*1e-13)"), nesterov("n/(n + 3)", "(a*if(n > 5000, 2, 1))"),
              nesterov("(n/(n + 3)*(n - 777777)/(n - 777777))"),
              nesterov("n/(n + 3)") + "\noutput = 'u'\nrestart = 'function'",
              builtIn("nag-c", "history = [1, 1, 1]"), builtIn("gradient-descent", "a = '1.001/L'"),
              typedRule("x = x - a*grad(x)/(n + 1)^1.01"), typedRule("x = x - a*grad(x)/(n + 0.5)")})
            QVERIFY2(!isClassical(run), run.c_str());
        QVERIFY(!isClassical(builtIn("nag-c"), lassoKeys) && !isClassical(builtIn("ogm"), lassoKeys));
    }

    /// The rates and constants are from an independent solver, at the ρ that is given here.
    void ratesAndConstantsAreNearTheLeast() {
        const double s = (1 - std::sqrt(0.1)) / (1 + std::sqrt(0.1));
        const double a = 4 / std::pow(1 + std::sqrt(0.1), 2);
        struct Case {
            std::string run;
            const char* term;
            double rate;
            double boundsRate;
            double constant;
        };
        for (const auto& [run, term, rate, boundsRate, constant] :
             {Case{withMomentum(1, s, s), lassoKeys, 0.7532, 0.76, 36.33},
              {withMomentum(a, s * s, 0), "", 0.8602, 0.863, 8.063},
              {withMomentum(a, s * s, 0), lassoKeys, 0.8691, 0.872, 10.26},
              {builtIn("triple-momentum"), "", 0.6838, 0.69, 160.7}}) {
            const Proved proved(run, 0.1, term);
            QCOMPARE_NEAR(proved.report().always(0.1)->rate.value_or(0), rate, 2e-4);
            const auto bound = proved.found()->boundFor(1, 1);
            QCOMPARE_NEAR(std::sqrt(bound(1) / bound(0)), boundsRate, 1e-12);
            QVERIFY2(bound(0) >= constant && bound(0) <= 1.5 * constant, proved.bound().c_str());
        }
    }

    void anObstacleIsNamed() {
        QVERIFY_CONTAINS(
            Proved(typedRule("v = 0.5*v + grad(x); x = prox(x - a*v, a)", "before = 'v = 0'"), 0.1, lassoKeys)
                .bound(),
            "does not stay there");
        QVERIFY_CONTAINS(Proved(builtIn("nag-c"), 0, lassoKeys).bound(), "only for ISTA and FISTA");
        QVERIFY_CONTAINS(Proved(builtIn("chebyshev"), 0.1).bound(), "There is no bound with a constant");
        QVERIFY(!Proved(builtIn("heavy-ball", "a = '3.9/L'\nmomentum = 0.5"), 0.1, lassoKeys).found());
    }

    void aSchemeIsTheMethodThatRuns() {
        std::vector<std::string> runs{pastedFista(),
                                      builtIn("adams-bashforth", "steps = 3\nschedule = 'power'\na = 0.01"),
                                      typedRule("x = x - grad(x)/L; x = x - 0.1*grad(x)")};
        for (const MethodKind& kind : methodCatalogue())
            if (!kind.typed)
                runs.push_back(builtIn(kind.key));
        std::size_t compared = 0;
        for (const std::string& run : runs) {
            for (const char* const term : {"", "term = 'box'\nlower = 0.2\n"}) {
                const Proved proved(run, 0, term);
                const RunRecord& record = *proved.study.runs[0];
                const PlanTheorems own(*record.plan(), 3, Task::unwatched());
                if (!own.scheme() || record.leftOut())
                    continue;
                theorem::EnergyRecipe recipe = theorem::recipeFor(*own.scheme());
                recipe.value = [](auto&&...) { return 0.0; };
                const Vector gaps =
                    theorem::energyAlongRun(recipe, *proved.study.problem, 40, Task::unwatched()).gaps;
                const Vector values = valuesOf(record);
                const double least = proved.study.problem->minimum(Task::unwatched())->value;
                for (std::size_t n = 0; n < values.size(); ++n)
                    QVERIFY2(std::abs(gaps.at(n) + least - values[n]) < 1e-9 * (1 + values[n]),
                             (run + term).c_str());
                ++compared;
            }
        }
        QVERIFY(compared >= 40);
    }

    void everyKindOfTheoremHoldsAgainstRunsAndWorstCases() {
        for (const Proved& proved : oneOfEachTheorem()) {
            QVERIFY2(proved.found(), proved.bound().c_str());
            QCOMPARE(excessOfRun(proved), "");
            QCOMPARE(refutationOf(proved, {1, 2, 5, proved.found()->term ? 9U : 20U}), "");
            const theorem::EnergyCurve curve = theorem::energyAlongRun(
                proved.found()->energy(Task::unwatched()), *proved.study.problem, 40, Task::unwatched());
            QCOMPARE_NEAR(curve.gaps.at(17), valuesOf(*proved.study.runs[0]).at(17), 1e-12);
            QVERIFY(curve.energies.size() >= 10 && curve.energies.back() < curve.energies.front());
            for (std::size_t i = 1; i < curve.energies.size(); ++i)
                QVERIFY2(curve.energies[i] <= curve.energies[i - 1] + 1e-12, proved.bound().c_str());
        }
    }

    void noRandomMethodExceedsItsBound() {
        std::size_t theorems = 0;
        QVERIFY(holds([&theorems] {
            const auto any = [](double low, double high) { return rounded(anyBetween(low, high), 2); };
            const std::size_t kind = anyIndex(3);
            const double step = any(0.1, kind == 0 ? 2.5 : 1);
            const double first = any(0, 0.9);
            const double second = any(0, 0.9);
            const std::string times = "(n + " + exactText(any(2, 6)) + ")/" + exactText(any(2, 4));
            const std::string run =
                kind == 0
                    ? withMomentum(step, first, second)
                    : typedRule("t = max(" + times + ", 1); s = max(" + times + " + 1/" +
                                    times.substr(times.find('/') + 1) +
                                    ", 1); u = prox(y - a*grad(y), a); y = u + (t - 1)/s*(u - x) + c*t/s*(u "
                                    "- y); x = u",
                                "before = 'y = x'\na = '" + exactText(step) +
                                    "/L'\nparameters = { c = " + exactText(kind == 1 ? 0 : first - second) +
                                    " }" + (anyIndex(2) == 0 ? "\noutput = 'x'" : ""));
            const bool strong = kind == 0 && anyIndex(2) == 0;
            const Proved proved(run, strong ? 0.1 : 0, kind < 2 && anyIndex(2) == 0 ? lassoKeys : "");
            if (!proved.found())
                return;
            ++theorems;
            RC_ASSERT(excessOfRun(proved) == "");
            RC_ASSERT(refutationOf(proved, {1 + anyIndex(proved.found()->term ? 6
                                                         : theorems % 8 == 0  ? 20
                                                                              : 8)}) == "");
        }));
        QVERIFY(theorems >= 60);
    }

    void theExactCheckRefusesAConstantOrARateThatIsTooSmall() {
        const Proved descent(builtIn("gradient-descent"));
        const PlanTheorems own(*descent.study.runs[0]->plan(), 3, Task::unwatched());
        const auto scheme = theorem::repeatingFormOf(*own.scheme(), Task::unwatched()).value();
        const theorem::PeriodicEnergy enough(scheme, {Rational(1, 10), Rational(901, 1000)});
        Rationals certificate = theorem::tightCertificate(*enough.system(), {}, Task::unwatched()).value();
        QVERIFY(theorem::certifies(certificate, *enough.system(), Task::unwatched()));
        const theorem::PeriodicEnergy tooFast(scheme, {Rational(1, 10), Rational(899, 1000)});
        QVERIFY(!theorem::certifies(certificate, *tooFast.system(), Task::unwatched()));
        certificate[theorem::Inequalities::constant] = Rational(99, 100);
        QVERIFY(!theorem::certifies(certificate, *enough.system(), Task::unwatched()));
    }

    void eachScriptChecksItsConstantAndItsWeights() {
        QSKIP_WITHOUT_PYTHON();
        for (const Proved& proved : oneOfEachTheorem()) {
            const QString script = QString::fromStdString(
                proved.report().proofScript(proved.convexity, "a\rprint(\"\"\"\nraise SystemExit(7)"));
            QCOMPARE(statusOfScript(script.toStdString()), 0);
            for (const auto& [pattern, change] : {std::pair(R"(((?:K|constant).: \[?.)[0-9.]+)", "\\1.01"),
                                                  {R"((next.: \[\[.*?)-(?=\d)|(factor.: .))", "\\1\\2-9"}}) {
                const QString changed = QString(script).replace(QRegularExpression(pattern), change);
                QVERIFY2(changed != script && statusOfScript(changed.toStdString()) == 1,
                         proved.bound().c_str());
            }
        }
    }

    void thePageForNagScHasShortNumbersAndKeepsANameAsText() {
        const std::string page = latexDocumentOf(Proved(builtIn("nag-sc"), 0.1)
                                                     .report()
                                                     .statedTheorem(0.1, "$5 & \\input{x}")
                                                     .page(Task::unwatched()));
        QVERIFY_CONTAINS(page, R"(\$5 \& \textbackslash{}input\{x\})");
        QVERIFY_CONTAINS(page, R"(\langle x, y\rangle)");
        QVERIFY(page.size() < 3500);
        for (const auto& number :
             QRegularExpression("[1-9][0-9.]*[0-9]").globalMatch(QString::fromStdString(page)))
            QVERIFY2(number.captured().remove('.').size() <= 4, qPrintable(number.captured()));
    }

    void viewsShowTheBoundAndTheEnergyOfTheProof() {
        const Proved ista(builtIn("gradient-descent", "name = 'ISTA'"), 0, lassoKeys);
        const Point last = seriesNamed(figureOf(ista.study, "convergence"), "ISTA bound").points.back();
        QCOMPARE_NEAR(last.y, 3 * 5.25 / (2 * last.x), 1e-9);
        const Proved ogm(builtIn("ogm"));
        const Figure figure = figureOf(ogm.study, "lyapunov");
        QCOMPARE(seriesNamed(figure, "OGM").legend, "OGM");
        QVERIFY(seriesNamed(figure, "OGM").points.front().y <= 5.25 / 2);
    }
};

STEPSCOPE_TEST(TheoremTest)
#include "theorem_test.moc"
