#include "core/experiment/sweep.h"
#include "tests/support/core_support.h"

#include <set>

using namespace stepscope;
using namespace stepscope::test;

namespace {

const char* const heavyBall =
    "[objective]\nkind = 'spectrum'\nsmallest = 0.01\n[[run]]\nmethod = 'heavy-ball'";

Sweep sweepOf(const Study& study, std::size_t cells) {
    return {.run = study.runs[0]->settings(),
            .options = study.options(),
            .x = {"a", "a", {0.13, 4.2}},
            .y = {"momentum", "q", {0, 0.95}},
            .cells = cells};
}

} // namespace

class SweepTest : public QObject {
    Q_OBJECT

private slots:
    void heavyBallDivergesExactlyBeyondItsLimit() {
        const Study study = studyOf(std::string("iterations = 5000\n") + heavyBall);
        const Grid grid = computeSweep(sweepOf(study, 14), *study.problem, Task::unwatched());
        for (std::size_t row = 0; row < 14; ++row)
            for (std::size_t column = 0; column < 14; ++column)
                QCOMPARE(grid.at(column, row) == infinity, grid.xs[column] > 2 * (1 + grid.ys[row]));
        Path boundary = predictedBoundary(sweepOf(study, 14), *study.problem, Task::unwatched());
        std::erase_if(boundary, [](Point point) { return std::isnan(point.x); });
        QVERIFY(boundary.size() > 20);
        for (const Point& point : boundary)
            QCOMPARE_NEAR(point.x, 2 * (1 + point.y), 1e-3);
    }

    void thePredictedLimitKnowsOfTheRestart() {
        const Study study = studyOf(heavyBall + std::string("\nrestart = 'function'"));
        Sweep sweep = sweepOf(study, 14);
        for (const bool curve : {false, true}) {
            if (curve)
                sweep.y = {};
            Interval scales;
            for (const Point& point : predictedBoundary(sweep, *study.problem, Task::unwatched()))
                scales.include(point.x);
            // A restart can repeat the first step, which is one of gradient descent.
            QCOMPARE_NEAR(scales.high, 2, 1e-4);
        }
    }

    void heavyBallIsBestNearPolyaksValues() {
        const Study study = studyOf(std::string("iterations = 200\n") + heavyBall);
        std::vector<std::size_t> distinct;
        const Grid grid =
            computeSweep(sweepOf(study, 48), *study.problem, Task::unwatched(), [&](const Grid& rough) {
                distinct.push_back(std::set(rough.values.begin(), rough.values.end()).size());
            });
        const auto best =
            static_cast<std::size_t>(std::ranges::min_element(grid.values) - grid.values.begin());
        QCOMPARE_NEAR(grid.xs[best % 48], 4 / 1.21, 0.3);
        QCOMPARE_NEAR(grid.ys[best / 48], 81.0 / 121, 0.03);
        // Coarse to fine.
        QCOMPARE(distinct.size(), 3U);
        QVERIFY(distinct[0] <= 36 && distinct[0] < distinct[1] && distinct[1] < distinct[2]);
    }

    void measuresIterationsAndTheWorstCaseAlongACurve() {
        const Study study = studyOf("iterations = 10\n[objective]\nkind = 'spectrum'\neigenvalues = "
                                    "[1]\n[[run]]\nmethod = 'gradient-descent'");
        Sweep sweep{.run = study.runs[0]->settings(),
                    .options = study.options(),
                    .x = {"a", "a", {-0.5, 1}},
                    .metric = SweepMetric::Iterations,
                    .tolerance = 0.01,
                    .cells = 4};
        const Vector counts = computeSweep(sweep, *study.problem, Task::unwatched()).values;
        QVERIFY(std::isnan(counts[0]) && std::isnan(counts[1]));
        QCOMPARE(Vector({counts[2], counts[3]}), Vector({7, 1}));
        sweep.metric = SweepMetric::WorstCase;
        QCOMPARE_NEAR(computeSweep(sweep, *study.problem, Task::unwatched()).values[3], 8.97356e-3, 1e-8);
    }

    void stopsWhenCancelled() {
        const Study study = studyOf(heavyBall);
        Task task;
        QVERIFY_THROWS_EXCEPTION(Cancelled, computeSweep(sweepOf(study, 100), *study.problem, task,
                                                         [&task](const Grid&) { task.cancel(); }));
    }
};

STEPSCOPE_TEST(SweepTest)
#include "sweep_test.moc"
