#include "core/sdp/semidefinite_solver.h"
#include "tests/support/core_support.h"

#include <numbers>

using namespace stepscope;
using namespace stepscope::sdp;

namespace {

/// The relaxation of the largest cut of a ring: maximise Σ (X_ii − X_i,i+1)/2 with X_ii ≤ 1.
Program ringCut(std::size_t size) {
    Program program{.matrixCosts = Vector(size * size)};
    for (std::size_t i = 0; i < size; ++i) {
        const std::size_t next = (i + 1) % size;
        program.vectors.emplace_back(size)[i] = 1;
        program.constraints.push_back({.row = i, .plus = i, .bound = 1});
        program.matrixCosts[(i * size) + i] = 0.5;
        program.matrixCosts[(i * size) + next] = program.matrixCosts[(next * size) + i] = -0.25;
    }
    return program;
}

} // namespace

class SemidefiniteTest : public QObject {
    Q_OBJECT

private slots:
    void findsTheRelaxedCutOfOddRings() {
        for (const std::size_t size : {3U, 5U, 21U}) {
            Solver solver(ringCut(size));
            QVERIFY(solver.solve(1e-9, Task::unwatched()));
            const double each = (1 + std::cos(std::numbers::pi / static_cast<double>(size))) / 2;
            QCOMPARE_NEAR(solver.standing().primal, each * static_cast<double>(size), 1e-7);
            QCOMPARE_NEAR(solver.standing().dual, each * static_cast<double>(size), 1e-7);
            QCOMPARE_NEAR(solver.multipliers()[1], each, 1e-6);
            QCOMPARE_NEAR(solver.matrix()[1], 1 - 2 * each, 1e-6);
        }
    }

    void takesInAConstraintOnTheWayAndLeavesACopyAlone() {
        // Maximise v with v ≤ X₀₁, X₀₀ ≤ 1 and X₁₁ ≤ 4, which gives 2. Then X₁₁ − X₀₁ ≤ 0 as well gives 1.
        Solver solver({.vectors = {{1, 0}, {0, 1}},
                       .matrixCosts = Vector(4),
                       .costs = {1},
                       .constraints = {{.row = 0, .plus = 1, .weight = -1, .terms = {{0, 1}}},
                                       {.row = 0, .plus = 0, .bound = 1},
                                       {.row = 1, .plus = 1, .bound = 4}}});
        QVERIFY(solver.solve(0.1, Task::unwatched()));
        Solver copy = solver;
        solver.add({{.row = 1, .plus = 1, .minus = 0}}, {1});
        QVERIFY(solver.solve(1e-8, Task::unwatched()) && copy.solve(1e-8, Task::unwatched()));
        QCOMPARE_NEAR(solver.variables()[0], 1, 1e-7);
        QCOMPARE_NEAR(copy.variables()[0], 2, 1e-7);
    }

    void doesNotClaimToSolveWhatHasNoSolution() {
        Program unbounded = ringCut(3);
        unbounded.constraints.pop_back();
        QVERIFY(!Solver(unbounded).solve(1e-6, Task::unwatched()));
        Program infeasible = ringCut(3);
        infeasible.constraints[0].bound = -1;
        QVERIFY(!Solver(infeasible).solve(1e-6, Task::unwatched()));
    }

    void canBeCancelled() {
        Task task;
        task.cancel();
        Solver solver(ringCut(5));
        QVERIFY_THROWS_EXCEPTION(Cancelled, solver.solve(1e-6, task));
    }
};

STEPSCOPE_TEST(SemidefiniteTest)
#include "semidefinite_test.moc"
