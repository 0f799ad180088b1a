#include "core/experiment/edits.h"
#include "core/experiment/followers.h"
#include "core/experiment/run_report.h"
#include "core/view/method_card.h"
#include "tests/support/core_support.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

/// x²/2 from x = 1.
constexpr const char* unitParabola = "kind = 'spectrum'\neigenvalues = [1]";

Study flowStudy(const std::string& equation, const std::string& keys = "a = 0.5",
                const std::string& objective = unitParabola) {
    return finishedStudyOf("iterations = 20\n[objective]\n" + objective + "\n[[run]]\nmethod = 'flow'\n" +
                           keys + "\nequation = '''\n" + equation + "\n'''");
}

/// The largest error of f along the first run, as a share of f at the start.
double errorAgainst(const Study& study, const std::function<double(double)>& valueAt) {
    const Trace::Rows rows = study.runs[0]->trace().rows();
    double largest = rows.size == study.options().iterations + 1 ? 0 : infinity;
    for (std::size_t n = 1; n < rows.size; ++n)
        largest = std::max(largest, std::abs(rows.value[n] - valueAt(rows.time[n])) / rows.value[0]);
    return largest;
}

double halfSquareOf(double x) {
    return x * x / 2;
}

Capability<OwnEquation> ownEquationFor(const std::string& keys) {
    const Study study = studyOf(std::string("[objective]\n") + unitParabola + "\n[[run]]\n" + keys);
    return RunReport(*study.runs[0], *study.problem, Task::unwatched()).ownEquation();
}

/// NAG-c and its own flow on x²/2, up to t = 10.
Study nesterovAndFlow(double a) {
    return finishedStudyOf("iterations = " + roundedText(5 / std::sqrt(a), 9) + "\n[objective]\n" +
                           unitParabola + "\n[[run]]\nmethod = 'nag-c'\na = " + exactText(a) +
                           "\n[[run]]\nmethod = 'flow'\nof = 'NAG-c'\nname = 'Its flow'");
}

double largestDistanceBetweenRuns(const Study& study) {
    double largest = 0;
    for (const Snapshot& snapshot : study.runs[0]->trace().snapshots())
        if (const Snapshot* const other = study.runs[1]->trace().snapshotAt(snapshot.iteration);
            other->iteration == snapshot.iteration)
            largest = std::max(largest, std::abs(snapshot.point[0] - other->point[0]));
    return largest;
}

} // namespace

class FlowTest : public QObject {
    Q_OBJECT

private slots:
    void nesterovsEquationGivesBesselsFunctionHoweverItIsWritten() {
        for (
            const char* const equation :
            {"x'' + 3/t x' + ∇f(x) = 0", "x″ = −(3/t)x′ − ∇f(x)", "t x'' + 3 x' + t grad(x) = 0",
             R"(\ddot{X} + \frac{3}{t}\dot{X} + \nabla f(X) = 0)",
             R"(\begin{equation} \ddot x(t) + \frac 3t \dot x(t) + \nabla f(x(t)) = 0. \end{equation})",
             R"(\frac{\mathrm{d}^2 x}{\mathrm{d}t^2} + \frac{3}{t}\frac{\mathrm{d}x}{\mathrm{d}t} + \nabla f(x) = 0,
                 \quad x(0) = x_0, \; \dot x(0) = 0)"})
            QCOMPARE_NEAR(
                errorAgainst(flowStudy(equation),
                             [](double t) { return halfSquareOf(2 * std::cyl_bessel_j(1, t) / t); }),
                0, 1e-7);
    }

    void flowsMatchTheirExactSolutions() {
        // Friction and Hessian damping add up to the critical damping.
        QCOMPARE_NEAR(errorAgainst(flowStudy("x'' + b x' + ∇²f(x) x' + ∇f(x) = 0", "parameters = { b = 1 }"),
                                   [](double t) { return halfSquareOf((1 + t) * std::exp(-t)); }),
                      0, 1e-7);
        QCOMPARE_NEAR(errorAgainst(flowStudy("x' = -∇f(x)", "a = 3", "kind = 'formula'\nf = 'x^4/4'"),
                                   [](double t) { return 0.25 / std::pow(1 + (2 * t), 2); }),
                      0, 1e-7);
        QCOMPARE_NEAR(errorAgainst(flowStudy("x' = -t ∇f(x)", "a = 0.1\nt0 = 2"),
                                   [](double t) { return halfSquareOf(std::exp(2 - (t * t / 2))); }),
                      0, 1e-7);
        // Newton's flow makes the gradient x³ fall like exp(−t).
        QCOMPARE_NEAR(
            errorAgainst(flowStudy("∇²f(x) x' = -∇f(x)", "a = 0.3", "kind = 'formula'\nf = 'x^4/4'"),
                         [](double t) { return std::exp(-4 * t / 3) / 4; }),
            0, 1e-7);
    }

    /// Explicit steps would need 10⁹ gradients.
    void aStiffFlowIsAccurateAndCheap() {
        const Study study =
            flowStudy("x' = -∇f(x)", "a = 0.25",
                      "kind = 'spectrum'\neigenvalues = [1, 1e4, 1e8]\nstart = [1, 1e-2, 1e-4]");
        QCOMPARE_NEAR(errorAgainst(study, [](double t) { return halfSquareOf(std::exp(-t)); }), 0, 1e-7);
        QVERIFY(study.runs[0]->trace().rows().evaluations[20] < 1e5);
    }

    void anEquationOfAnotherFormIsRefusedWithItsPlace() {
        for (const char* const equation :
             {R"(\dddot x + ∇f(x) = 0)", "x'' + x x' + ∇f(x) = 0", "x'' + ∇f(x + x') = 0", "x' = -∇f(x) + 1",
              "x'' + γ(t) x' + ∇f(x) = 0", "x' + ∇f(x)"}) {
            const InputError error = errorOf([equation] { flowStudy(equation); });
            QVERIFY2(error.field().key == "equation" && error.line() > 0, error.what());
        }
        QVERIFY_CONTAINS(errorOf([] { flowStudy("x' = -∇f(x)/t"); }).what(), "give a later t0");
    }

    void aFailureEndsTheRunWithItsCause() {
        const Study study = flowStudy("x' = -∇f(x)/sqrt(3 - t)");
        QCOMPARE(study.runs[0]->status().ending, Ending::Undefined);
        QVERIFY_CONTAINS(study.runs[0]->status().cause, "its integration failed at t = 3");
        QVERIFY_CONTAINS(flowStudy("x' = -∇f(x)", "noise = 0.1").runs[0]->whyLeftOut(), "exact gradients");
        QVERIFY_CONTAINS(
            flowStudy("x' = -∇f(x)", "", std::string(unitParabola) + "\nterm = 'l1'").runs[0]->whyLeftOut(),
            "term");
    }

    void eachLinearMethodHasItsOwnEquation() {
        struct Case {
            const char* keys;
            OwnEquation expected;
        };
        for (const auto& [keys, expected] :
             {Case{"method = 'nag-c'\na = 0.01", {0.2, true, 3, true, 0.2}},
              {"method = 'ogm'\na = 0.02", {0.2, true, 3, true, 0.1}},
              {"method = 'nsm'\na = 0.01", {0.2, true, 6, true, 0}},
              {"method = 'heavy-ball'\na = 0.01\nmomentum = 0.9", {0.1025978, true, 1.025978, false, 0}},
              {"method = 'nag-sc'\na = 0.01\nmomentum = 0.9", {0.1025978, true, 1.025978, false, 0.0923381}},
              {"method = 'heavy-ball'\na = 0.01\nmomentum = 1", {0.1, true, 0, true, 0}},
              {"method = 'rule'\na = 0.04\nrule = 'y_k = x_k + (k-1)/(k+4) (x_k - x_{k-1}); x_{k+1} = y_k - "
               "s ∇f(y_k)'",
               {0.2, true, 5, true, 0.2}},
              {"method = 'gradient-descent'\na = 0.3", {0.3}},
              {"method = 'proximal-point'\na = 7", {7}},
              {"method = 'adams-bashforth'\na = 0.3", {0.3}},
              {"method = 'rk4'\na = 0.4", {0.1}}}) {
            const auto found = ownEquationFor(keys);
            QVERIFY2(found && found->hasInertia == expected.hasInertia &&
                         found->frictionFades == expected.frictionFades,
                     keys);
            QCOMPARE_NEAR(found->tick, expected.tick, 1e-7);
            QCOMPARE_NEAR(found->friction, expected.friction, 1e-6);
            QCOMPARE_NEAR(found->damping, expected.damping, 1e-7);
        }
        for (const char* const keys : {"method = 'adam'", "method = 'gradient-descent'\nschedule = 'linear'",
                                       "method = 'gradient-descent'\nschedule = 'power'\npower = -1"})
            QVERIFY2(!ownEquationFor(keys), keys);
    }

    void aShorterStepPullsThePointsOntoTheOwnFlow() {
        const double coarse = largestDistanceBetweenRuns(nesterovAndFlow(1e-2));
        const double fine = largestDistanceBetweenRuns(nesterovAndFlow(1e-4));
        QVERIFY(fine > 0.005 && fine < 0.025);
        QCOMPARE_NEAR(coarse / fine, 10, 2);
    }

    void viewsPutAMethodAndItsFlowTogether() {
        Study study = nesterovAndFlow(0.25);
        study.experiment.view.set("convergence.x", "time");
        const Figure curves = figureOf(study, "convergence");
        QCOMPARE_NEAR(seriesNamed(curves, "NAG-c").points.back().x, 10, 1e-12);
        QCOMPARE_NEAR(seriesNamed(curves, "Its flow").points.back().x, 10, 1e-12);

        // The solution is (cos t, cos 2t), which lies on the parabola y = 2x² − 1.
        const Study coarse = flowStudy("x'' + ∇f(x) = 0", "a = 1", "kind = 'spectrum'\neigenvalues = [1, 4]");
        const Path path = seriesNamed(figureOf(coarse, "trajectory"), "Flow").points;
        for (std::size_t i = 1; i < path.size(); ++i) {
            const double x = (path[i].x + path[i - 1].x) / 2;
            QCOMPARE_NEAR((path[i].y + path[i - 1].y) / 2, (2 * x * x) - 1, 5e-3);
        }
    }

    void aFollowerKeepsItsLeader() {
        const Experiment before = nesterovAndFlow(0.25).experiment;
        Experiment after = before;
        after.runs[0].set("name", "Mine");
        keepFollowers(before, after);
        QCOMPARE(after.runs[1].text("of"), "Mine");
        after = before;
        after.runs[1].set("of", "Nobody");
        QVERIFY_CONTAINS(errorOf([&] { studyOf(experimentText(after, {})); }).what(), "Nobody");
    }
};

STEPSCOPE_TEST(FlowTest)
#include "flow_test.moc"
