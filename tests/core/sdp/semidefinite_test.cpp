#include "core/base/random.h"
#include "core/sdp/semidefinite_solver.h"
#include "tests/support/core_support.h"

#include <fstream>
#include <numbers>
#include <numeric>

using namespace stepscope;
using namespace stepscope::sdp;

namespace {

/// The relaxation of the largest cut of a ring: maximise Σ (X_ii − X_i,i+1)/2 with X_ii ≤ 1.
Program ringCut(std::size_t size) {
    Program program{.orders = {size}};
    for (std::size_t i = 0; i < size; ++i) {
        program.vectors.emplace_back(size)[i] = 1;
        program.constraints.push_back({.product = {.row = i, .plus = i, .weight = 1}, .bound = 1});
        program.matrixCosts.push_back({0, i, i, 0.5});
        program.matrixCosts.push_back({0, i, (i + 1) % size, -0.5});
    }
    return program;
}

Status statusOf(Solver& solver, double tolerance) {
    return solver.solve({.tolerance = tolerance}, Task::unwatched());
}

/// With its product written out.
std::vector<Entry> allEntriesOf(const Program& program, const Constraint& constraint) {
    std::vector<Entry> entries = constraint.entries;
    const auto& [row, plus, minus, weight] = constraint.product;
    for (std::size_t j = 0; weight != 0 && j < program.orders[0]; ++j)
        entries.push_back(
            {0, row, j, weight * (program.vectors[plus][j] - (minus ? program.vectors[*minus][j] : 0))});
    return entries;
}

/// X = I, v = 1 and w = 0 are strictly feasible. So is a dual point, so there is an optimum.
Program randomProgram(std::uint64_t seed) {
    Random random(seed, 0);
    const auto below = [&random](std::size_t count) {
        return static_cast<std::size_t>(random.bits() % count);
    };
    const auto number = [&random] { return (2 * random.uniform()) - 1; };
    Program program{.costs = Vector(seed % 4, -1), .freeCosts = Vector(seed % 3)};
    for (std::size_t block = 0; block <= (seed / 2) % 3; ++block) {
        program.orders.push_back(4 + below(4));
        for (std::size_t i = 0; i < program.orders.back(); ++i)
            program.matrixCosts.push_back({block, i, i, -1});
    }
    for (int count = 0; count < 3; ++count)
        std::ranges::generate(program.vectors.emplace_back(program.orders[0]), number);
    for (std::size_t k = 0; k < 6 + (seed % 7); ++k) {
        Constraint constraint{.equality = seed % 2 == 0 && k % 3 == 0};
        if (k % 2 == 0)
            constraint.product = {below(program.orders[0]), 0, 1 + below(2), number()};
        for (std::size_t block = 0; k % 4 != 2 && block < program.orders.size(); ++block)
            for (int count = 0; count < 4; ++count)
                constraint.entries.push_back(
                    {block, below(program.orders[block]), below(program.orders[block]), number()});
        const double multiplier = constraint.equality ? number() : random.uniform();
        for (std::size_t j = 0; j < program.costs.size(); ++j) {
            constraint.bound += constraint.terms.emplace_back(Term{j, number()}).coefficient;
            program.costs[j] += multiplier * constraint.terms.back().coefficient;
        }
        for (std::size_t j = 0; j < program.freeCosts.size(); ++j)
            program.freeCosts[j] +=
                multiplier * constraint.freeTerms.emplace_back(Term{j, number()}).coefficient;
        for (Entry entry : allEntriesOf(program, constraint)) {
            constraint.bound += entry.row == entry.column ? entry.coefficient : 0;
            entry.coefficient *= multiplier;
            program.matrixCosts.push_back(entry);
        }
        constraint.bound += constraint.equality ? 0 : random.uniform();
        program.constraints.push_back(constraint);
    }
    return program;
}

/// In the sparse format of SDPA. The last block is diagonal: v, both parts of w, and a slack for each
/// constraint.
void writeForCsdp(const Program& program, const std::filesystem::path& path) {
    const std::size_t signedCount = program.costs.size() + (2 * program.freeCosts.size());
    std::map<std::array<std::size_t, 4>, double> matrices;
    const auto addEntries = [&](std::size_t k, const std::vector<Entry>& entries) {
        for (const auto& [block, row, column, coefficient] : entries)
            matrices[{k, block + 1, std::min(row, column) + 1, std::max(row, column) + 1}] +=
                coefficient / (row == column ? 1 : 2);
    };
    const auto addNumber = [&](std::size_t k, std::size_t place, double coefficient) {
        addEntries(k, {{program.orders.size(), place, place, coefficient}});
    };
    const auto addFree = [&](std::size_t k, std::size_t j, double coefficient) {
        addNumber(k, program.costs.size() + (2 * j), coefficient);
        addNumber(k, program.costs.size() + (2 * j) + 1, -coefficient);
    };
    addEntries(0, program.matrixCosts);
    for (std::size_t j = 0; j < program.costs.size(); ++j)
        addNumber(0, j, program.costs[j]);
    for (std::size_t j = 0; j < program.freeCosts.size(); ++j)
        addFree(0, j, program.freeCosts[j]);
    std::size_t numbers = signedCount;
    std::string bounds;
    for (std::size_t k = 1; const Constraint& constraint : program.constraints) {
        addEntries(k, allEntriesOf(program, constraint));
        for (const Term& term : constraint.terms)
            addNumber(k, term.variable, term.coefficient);
        for (const Term& term : constraint.freeTerms)
            addFree(k, term.variable, term.coefficient);
        if (!constraint.equality)
            addNumber(k, numbers++, 1);
        bounds += exactText(constraint.bound) + " ";
        ++k;
    }
    std::ofstream file(path);
    file << program.constraints.size() << '\n' << program.orders.size() + 1 << '\n';
    for (const std::size_t order : program.orders)
        file << order << ' ';
    file << '-' << numbers << '\n' << bounds << '\n';
    for (const auto& [place, value] : matrices)
        file << place[0] << ' ' << place[1] << ' ' << place[2] << ' ' << place[3] << ' ' << exactText(value)
             << '\n';
}

double leftSideOf(const Program& program, const Constraint& constraint, const Solver& solver) {
    double sum = 0;
    for (const auto& [block, row, column, coefficient] : allEntriesOf(program, constraint))
        sum += coefficient * solver.matrix(block)[(row * program.orders[block]) + column];
    for (const auto& [variable, coefficient] : constraint.terms)
        sum += coefficient * solver.variables()[variable];
    for (const auto& [variable, coefficient] : constraint.freeTerms)
        sum += coefficient * solver.freeVariables()[variable];
    return sum;
}

} // namespace

class SemidefiniteTest : public QObject {
    Q_OBJECT

private slots:
    void findsTheRelaxedCutOfOddRings() {
        for (const std::size_t size : {3U, 5U, 21U}) {
            Solver solver(ringCut(size));
            QCOMPARE(statusOf(solver, 1e-9), Status::Solved);
            const double each = (1 + std::cos(std::numbers::pi / static_cast<double>(size))) / 2;
            QCOMPARE_NEAR(solver.accuracy(1).primalValue, each * static_cast<double>(size), 1e-7);
            QCOMPARE_NEAR(solver.accuracy(1).dualValue, each * static_cast<double>(size), 1e-7);
            QCOMPARE_NEAR(solver.multipliers()[1], each, 1e-6);
            QCOMPARE_NEAR(solver.matrix()[1], 1 - 2 * each, 1e-6);
        }
    }

    void agreesWithCsdpOnRandomPrograms() {
        // From CSDP 6.2.0. To get its input files, name a folder in STEPSCOPE_SDPA_FOLDER.
        const Vector answers{-2.1652816,  -0.027300131, -1.5119282,  0.20124355,  -2.570087,  0.59591374,
                             -1.0083018,  0.61117009,   -2.0803381,  -0.61425373, -5.3979677, -2.7808348,
                             -1.3140145,  -2.6489969,   -0.59088992, -0.21651911, -3.0769598, -0.20406884,
                             -1.6423606,  -1.2693417,   -0.44871195, -2.4602088,  -1.1152113, -2.0093676,
                             -0.57798774, -0.23339955,  -1.4692032,  -0.18362106, -3.1786573, -0.49673619,
                             -2.9108329,  0.73429027,   -3.4117492,  -0.39593748, -3.2779392, 1.002507};
        for (std::size_t seed = 0; seed < answers.size(); ++seed) {
            const Program program = randomProgram(seed);
            if (const QString folder = qEnvironmentVariable("STEPSCOPE_SDPA_FOLDER"); !folder.isEmpty()) {
                writeForCsdp(program, folder.toStdString() + "/" + std::to_string(seed) + ".dat-s");
                continue;
            }
            // The solver takes another path if no constraint has a product.
            Program given = program;
            if (seed >= answers.size() / 2) {
                for (Constraint& constraint : given.constraints) {
                    constraint.entries = allEntriesOf(program, constraint);
                    constraint.product = {};
                }
                given.vectors.clear();
            }
            Solver solver(given);
            QCOMPARE(statusName(statusOf(solver, 1e-7)), statusName(Status::Solved));
            QCOMPARE_NEAR(solver.accuracy(1).primalValue, answers[seed],
                          1e-6 * (1 + std::abs(answers[seed])));
            for (const Constraint& constraint : program.constraints) {
                const double excess = leftSideOf(program, constraint, solver) - constraint.bound;
                QVERIFY((constraint.equality ? std::abs(excess) : excess) < 1e-6);
            }
        }
    }

    void takesInAndDropsConstraintsAndLeavesACopyAlone() {
        // Maximise v with v ≤ X₀₁, X₀₀ ≤ 1 and X₁₁ ≤ 4, which gives 2. Then X₁₁ − X₀₁ ≤ 0 as well gives 1.
        Solver solver({.orders = {2},
                       .costs = {1},
                       .vectors = {{1, 0}, {0, 1}},
                       .constraints = {{.product = {.row = 0, .plus = 1, .weight = -1}, .terms = {{0, 1}}},
                                       {.product = {.row = 0, .plus = 0, .weight = 1}, .bound = 1},
                                       {.entries = {{0, 1, 1, 1}}, .bound = 4}}});
        QCOMPARE(statusOf(solver, 0.1), Status::Solved);
        solver.add({{.product = {1, 1, 0, 1}}}, {1});
        Solver copy = solver;
        copy.keep({true, true, true, false});
        QCOMPARE(statusOf(solver, 1e-8), Status::Solved);
        QCOMPARE(statusOf(copy, 1e-8), Status::Solved);
        QCOMPARE_NEAR(solver.variables()[0], 1, 1e-7);
        QCOMPARE_NEAR(copy.variables()[0], 2, 1e-7);
    }

    void saysWhyItStopped() {
        Program program = ringCut(3);
        program.constraints.pop_back();
        Solver unbounded(program);
        QCOMPARE(statusName(statusOf(unbounded, 1e-6)), "unbounded");
        program = ringCut(3);
        program.constraints[0].bound = -1;
        Solver infeasible(program);
        QCOMPARE(statusName(statusOf(infeasible, 1e-6)), "infeasible");

        const Task& task = Task::unwatched();
        Texts log;
        QCOMPARE(
            Solver(ringCut(5))
                .solve({.mostSteps = 2, .log = [&log](std::string_view line) { log.emplace_back(line); }},
                       task),
            Status::StepLimit);
        QCOMPARE(log.size(), 3U);
        QVERIFY_CONTAINS(log.back(), "step 2: primal");
        QCOMPARE(Solver(ringCut(5)).solve({}, task, [] { return false; }), Status::Stopped);
        QCOMPARE(Solver(ringCut(5)).solve({.tolerance = 0, .patience = 3}, task), Status::Stalled);
    }

    void findsTheCentralPath() {
        // X + μ log X + μ log(1 − X) is largest where X² − (1 − 2μ)X − μ = 0.
        Solver solver({.orders = {1},
                       .matrixCosts = {{0, 0, 0, 1}},
                       .constraints = {{.entries = {{0, 0, 0, 1}}, .bound = 1}}});
        QCOMPARE(statusOf(solver, 0.5), Status::Solved);
        const double mu = 0.1;
        const double x = (1 - (2 * mu) + std::sqrt(1 + (4 * mu * mu))) / 2;
        QCOMPARE_NEAR(solver.centre(mu, 50, Task::unwatched()).value_or(0), x + (mu * std::log(x * (1 - x))),
                      1e-6);
    }

    void canBeCancelled() {
        Task task;
        task.cancel();
        Solver solver(ringCut(5));
        QVERIFY_THROWS_EXCEPTION(Cancelled, solver.solve({}, task));
    }
};

STEPSCOPE_TEST(SemidefiniteTest)
#include "semidefinite_test.moc"
