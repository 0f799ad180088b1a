#include "core/design/appraisal.h"
#include "core/design/goals.h"
#include "core/design/improver.h"
#include "core/design/tuner.h"
#include "core/experiment/as_rule.h"
#include "tests/support/core_support.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

Study studyToImprove(const std::string& run) {
    return studyOf("iterations = 10\n[objective]\nkind = 'huber'\n[[run]]\n" + run);
}

Settings improvedRun(const Study& study, const DesignOptions& options) {
    Improver improver(study, 0, options);
    improver.search(Task::unwatched());
    return *improver.best();
}

Appraisal figuresAfter(const Study& study, const DesignOptions& options) {
    return appraise(improvedRun(study, options), {options.goal, options.iterations}, Detail::Full,
                    *study.problem, Task::unwatched());
}

/// The largest difference between the derivatives and central differences, as a share of the largest of them.
double slopeError(const std::function<Sloped(const FreeMethod&)>& goal) {
    FreeMethod method = plainNesterov(5).widened(3);
    for (std::size_t i = 0; i < method.weights.size(); ++i)
        method.weights[i] += 0.05 * std::sin(static_cast<double>(i));
    const Vector slopes = goal(method).slopes;
    double error = 0;
    double size = 0;
    for (std::size_t i = 0; i < slopes.size(); ++i) {
        FreeMethod up = method;
        FreeMethod down = method;
        up.weights[i] += 1e-4;
        down.weights[i] -= 1e-4;
        error = std::max(error, std::abs(((goal(up).value - goal(down).value) / 2e-4) - slopes[i]));
        size = std::max(size, std::abs(slopes[i]));
    }
    return error / size;
}

} // namespace

class DesignTest : public QObject {
    Q_OBJECT

private slots:
    void theDerivativesAreExact() {
        const Task& task = Task::unwatched();
        const auto problem = problemOf("kind = 'formula'\nf = 'x^4 + exp(x + y) + y^2'\nstart = [1, -0.5]");
        QVERIFY(slopeError([&](const FreeMethod& method) { return finalValue(method, *problem, 15, task); }) <
                1e-6);
        QVERIFY(slopeError([](const FreeMethod& method) {
                    return std::ranges::max(quadraticPeaks(method), {}, &Sloped::value);
                }) < 1e-3);
        SmoothGuarantee guarantee(plainNesterov(5).widened(3), 1e-2, task);
        QVERIFY(slopeError([&](const FreeMethod& method) {
                    const Sloped value = guarantee.at(method)->smooth;
                    guarantee.keep();
                    return value;
                }) < 1e-3);
    }

    void aFreedMethodRunsAsItsOriginal() {
        const Study study = finishedStudyOf("iterations = 8\n[objective]\nkind = 'hilbert'\ndimension = 5\n"
                                            "[[run]]\nmethod = 'adams-bashforth'\nsteps = 3");
        const Task& task = Task::unwatched();
        const FreeMethod freed =
            freedRows(study.runs[0]->plan()->method(), study.problem->smoothness(task), 8);
        for (const std::size_t steps : {3U, 4U})
            QCOMPARE_NEAR(
                appraise(freed.widened(steps).asRun(), {Goal::Final, 8}, Detail::Score, *study.problem, task)
                    .last,
                valuesOf(*study.runs[0]).back(), 1e-9);
    }

    void rediscoversTheKnownOptima() {
        const Study study = studyToImprove("method = 'gradient-descent'");
        // Das Gupta, Van Parys and Ryu.
        for (const auto& [count, best] : {std::pair(2U, 0.065946), {3U, 0.042893}, {5U, 0.024071}})
            QCOMPARE_NEAR(figuresAfter(study, {Goal::Convex, count, {}, 1}).convex / best, 1, 2e-3);
        QCOMPARE_NEAR(figuresAfter(study, {Goal::Convex, 5, {}, 2}).convex * 53.7978, 1, 1e-3);
        QCOMPARE_NEAR(figuresAfter(study, {Goal::Quadratic, 10, {}, 2}).quadratic * 2 * 21 * 21, 1, 1e-3);
    }

    void oneStepReachesTheFloorOnQuadratics() {
        const Study study = studyToImprove("method = 'gradient-descent'");
        QCOMPARE_NEAR(appraise(improvedRun(study, {Goal::Quadratic, 25, {}, 1}), {Goal::Quadratic, 25},
                               Detail::Score, *study.problem, Task::unwatched())
                              .quadratic *
                          2 * 51 * 51,
                      1, 1e-3);
    }

    void tuningTheRateFindsTripleMomentum() {
        const Study study = studyOf(
            "[objective]\nkind = 'spectrum'\neigenvalues = [0.1, 1]\n[[run]]\nmethod = 'custom'\na = 1\n"
            "alpha = ['b', '-1 - b']\nbeta = ['-c', '1 + c']\nparameters = {b = 0.5195, c = 0.5195}");
        // One percent is enough, and the last digits take most of the time.
        Task task;
        double rate = 1;
        const auto improved = [&](const Settings& run) {
            rate = appraise(run, {Goal::Rate}, Detail::Score, *study.problem, task).rate;
            if (rate < 1.01 * (1 - std::sqrt(0.1)))
                task.cancel();
        };
        QVERIFY_THROWS_EXCEPTION(Cancelled, tuneNumbers(study.runs[0]->settings(),
                                                        tunableNumbers(*study.runs[0]->plan()), {Goal::Rate},
                                                        *study.problem, {improved}, task));
        QVERIFY(rate > 1 - std::sqrt(0.1));
    }

    void tuningVariesTheEntriesOfAList() {
        const Study study = studyToImprove("method = 'gradient-descent'\nschedule = 'list'\nvalues = [1, 1]");
        QCOMPARE_NEAR(figuresAfter(study, {Goal::Convex, 2}).convex / 0.065946, 1, 2e-3);
    }

    void tuningDoesNotJumpToAMinimiserThatHappensToBeZero() {
        for (const std::string run : {"method = 'custom'\nalpha = ['-c']\nbeta = ['1']",
                                      "method = 'rule'\nrule = 'x = c*x - a*tanh(grad(x))'"}) {
            Improver improver(studyToImprove(run + "\nparameters = {c = 1}"), 0, {Goal::Final, 10});
            improver.search(Task::unwatched());
            QCOMPARE(improver.best().value_or(Settings()).valueOr("parameters", Names()).at("c"), 1.0);
            QVERIFY_CONTAINS(improver.remarks(), "away from a minimiser");
        }
    }

    void warnsOfAResultThatIsUnstableLater() {
        const Study study = studyToImprove("method = 'gradient-descent'");
        const auto textAt = [&study](double a) {
            const DesignProblem target{Goal::Final, 10};
            const Settings run{{"method", "gradient-descent"}, {"a", a}};
            return appraisalText(appraise(run, target, Detail::Full, *study.problem, Task::unwatched()),
                                 target, *study.problem, Task::unwatched());
        };
        QVERIFY_CONTAINS(textAt(2.01), "beyond 10 iterations it is unstable");
        QVERIFY(textAt(1.99).find("Warning") == std::string::npos);
    }

    void beatsBothUnderACapAndDoesSoEveryTime() {
        const Study study = studyToImprove("method = 'nag-c'");
        const DesignOptions options{Goal::Quadratic, 10, 9.32e-3, 2};
        const Settings run = improvedRun(study, options);
        const DesignProblem target{options.goal, 10, options.cap};
        const Appraisal found = appraise(run, target, Detail::Full, *study.problem, Task::unwatched());
        QVERIFY(found.quadratic <= 2e-3 && found.convex <= 9.32e-3);
        QVERIFY(!meetsFloor(found, target, 1));
        QVERIFY(improvedRun(study, options) == run);
    }

    void saysWhenTheCapIsOutOfReach() {
        const Study study = studyToImprove("method = 'nag-c'");
        QVERIFY_CONTAINS(errorOf([&] { improvedRun(study, {Goal::Quadratic, 5, 0.018, 2}); }).what(),
                         "below 0.0185881, which no method beats");
        // Between the floor and the best without momentum.
        const Appraisal found = figuresAfter(study, {Goal::Quadratic, 2, 0.063, 1});
        QCOMPARE_NEAR(found.convex, 0.065946, 2e-4);
        QVERIFY_CONTAINS(appraisalText(found, {Goal::Quadratic, 2, 0.063}, *study.problem, Task::unwatched()),
                         "does not keep to the cap");
    }

    void designsForTheObjectiveItself() {
        // Three steps can place a root on each eigenvalue.
        const Study study =
            studyOf("[objective]\nkind = 'spectrum'\neigenvalues = [1, 3, 10]\n[[run]]\nmethod = 'nsm'");
        QVERIFY(figuresAfter(study, {Goal::Final, 3, {}, 1}).last < 1e-9);
    }

    void tuningFindsWhatTheoryGives() {
        // Gradient descent's two worst cases meet where 1/(2a + 1) = (1 − a)².
        QCOMPARE_NEAR(
            improvedRun(studyToImprove("method = 'gradient-descent'"), {Goal::Convex, 1}).number("a"), 1.5,
            1e-4);
        // The step that lands on the minimiser, through a name of the user's own.
        const Study study =
            studyOf("[objective]\nkind = 'spectrum'\neigenvalues = [4]\n[[run]]\nmethod = 'rule'\n"
                    "a = 1\nrule = 'x = x - a*c*grad(x)'\nparameters = { c = 0.1 }");
        const Settings run = improvedRun(study, {.goal = Goal::Final, .iterations = 1, .fixed = {"a"}});
        QCOMPARE(run.number("a"), 1.0);
        QCOMPARE_NEAR(run.valueOr("parameters", Names()).at("c"), 0.25, 1e-5);
    }

    void tuningKeepsToACap() {
        const Study study = studyToImprove("method = 'heavy-ball'\nmomentum = 0.3\na = 1");
        const double unbound = figuresAfter(study, {Goal::Quadratic, 3}).convex;
        const Appraisal found = figuresAfter(study, {Goal::Quadratic, 3, 0.055});
        QVERIFY(unbound > 0.055 && found.convex <= 0.055 && found.convex > 0.0549);
        QVERIFY_CONTAINS(
            errorOf([] { improvedRun(studyToImprove("method = 'adam'"), {Goal::Convex, 3}); }).what(),
            "not linear");
    }

    void aStoppedStepSearchIsNotTakenForAResult() {
        const Study study = studyToImprove("method = 'nsm'\na = 'search'");
        Task stopped;
        stopped.cancel();
        QVERIFY_THROWS_EXCEPTION(Cancelled, executeStudy(study, stopped));
        QVERIFY_CONTAINS(joined(study.runNotices(), " "), "stopped before it found any a");
        QVERIFY(finishedStudyOf("[objective]\nkind = 'huber'\n[[run]]\nmethod = 'nsm'\na = 'search'")
                    .runNotices()
                    .empty());
    }

    void aRuleCanBeCopiedAsLatex() {
        const std::string text =
            latexOfRun(*studyToImprove("method = 'rule'\nbefore = 'v = 0'\nlists.b1 = [0.5, 2]\n"
                                       "rule = 'v = b1[n]*v + grad(x); x -= h*v - v/2'")
                            .runs[0]
                            ->plan());
        for (const char* const part :
             {R"(v \gets b_{1}[n] \, v + \nabla f\left(x\right))",
              R"(x \gets x - \left(h \, v - \frac{v}{2}\right))", "h = a", "1 & 2\n"})
            QVERIFY_CONTAINS(text, part);
    }

    void theTradeOffPlacesRunsAndOffersItsFrontier() {
        const Study study =
            studyToImprove("method = 'nag-c'\n[view]\ntrade-off.n = 2\ntrade-off.show = 'frontier'");
        const Figure figure = figureOf(study, "trade-off", true);
        QCOMPARE_NEAR(seriesNamed(figure, "NAG-c").points.at(0).y, 2.0 / 22, 1e-6);
        QCOMPARE_NEAR(seriesNamed(figure, "best found, 1 step").points.at(0).y, 0.065946, 1e-4);
        const Point last = seriesNamed(figure, "best found, 2 steps").points.back();
        QCOMPARE_NEAR(last.x, 1.0 / 50, 1e-4);
        Experiment experiment = study.experiment;
        figure.pick(experiment, last);
        figure.pick(experiment, last);
        QCOMPARE(experiment.runs.size(), 2U);
        QCOMPARE_NEAR(appraise(experiment.runs[1], {Goal::Quadratic, 2}, Detail::Score, *study.problem,
                               Task::unwatched())
                          .quadratic,
                      last.x, 1e-4);
    }

    void theBalancedRuleKeepsNesterovsGuarantee() {
        const Study study = studyToImprove("method = 'balanced'");
        for (const std::size_t count : {1U, 2U, 5U, 12U, 30U}) {
            const auto n = static_cast<double>(count);
            QVERIFY(appraise(study.runs[0]->settings(), {Goal::Convex, count}, Detail::Score, *study.problem,
                             Task::unwatched())
                        .convex <= 2 / ((n * n) + (7 * n) + 4));
        }
    }
};

STEPSCOPE_TEST(DesignTest)
#include "design_test.moc"
