#include "core/base/parallel.h"
#include "core/data/row_pass.h"
#include "core/data/synthetic.h"
#include "tests/support/core_support.h"

#include <hwy/targets.h>

#include <numeric>
#include <set>

using namespace stepscope;
using namespace stepscope::test;

namespace {

std::vector<Vector> tracesOf(const std::string& objective, const std::string& runs) {
    std::vector<Vector> traces;
    for (const RecordPointer& run :
         finishedStudyOf("iterations = 12\n[objective]\nL = 1\n" + objective + "\n" + runs).runs)
        traces.push_back(valuesOf(*run));
    return traces;
}

std::string runsAt(const Vector& scales) {
    std::string text;
    for (const double scale : scales)
        text += "[[run]]\nmethod = 'nag-c'\nrestart = 'gradient'\na = " + exactText(scale) + "\n";
    return text;
}

// Large enough to be split among threads, with sizes that fill no vector or block.
const Texts objectives{"kind = 'log-sum-exp'\nrows = 3003\ndimension = 341",
                       "kind = 'logistic'\nrows = 21001\ndimension = 501\ndensity = 0.1",
                       "kind = 'hilbert'\ndimension = 3001", "kind = 'cahn-hilliard'\npoints = 44"};

/// The instruction sets and numbers of points for which a pass does not give AᵀAx.
template <class Entry>
Texts inexactPasses(std::size_t rows, std::size_t columns) {
    std::size_t drawn = 0;
    const auto wholeNumber = [&drawn] { return static_cast<Entry>(++drawn * 2654435761U % 1021 % 9) - 4; };
    DenseMatrix<Entry> matrix(rows, columns);
    for (std::size_t row = 0; row < rows; ++row)
        std::ranges::generate(matrix.rowToFill(row), wholeNumber);
    std::vector<Vector> points(9, Vector(columns));
    std::vector<Vector> expected = points;
    for (std::size_t p = 0; p < points.size(); ++p) {
        std::ranges::generate(points[p], wholeNumber);
        for (std::size_t row = 0; row < rows; ++row) {
            const auto entries = matrix.row(row);
            const double margin = std::inner_product(entries.begin(), entries.end(), points[p].begin(), 0.0);
            for (std::size_t column = 0; column < columns; ++column)
                expected[p][column] += margin * entries[column];
        }
    }

    Texts inexact;
    for (std::int64_t targets = hwy::SupportedTargets(); targets != 0; targets &= targets - 1) {
        hwy::SetSupportedTargetsForTest(targets);
        for (const std::size_t count : {1, 2, 4, 8, 9}) {
            std::vector<Vector> gradients(count, Vector(columns));
            std::vector<Evaluation> evaluations;
            for (std::size_t p = 0; p < count; ++p)
                evaluations.push_back({points[p], gradients[p]});
            passOverRows(
                matrix, evaluations, [](std::size_t, std::span<double>, PartialSum&) {},
                [](const PartialSum&, Evaluation&) {}, Task::unwatched());
            if (!std::equal(gradients.begin(), gradients.end(), expected.begin()))
                inexact.push_back(kernels::instructionSet() + ", " + countText(count, "point"));
        }
    }
    hwy::SetSupportedTargetsForTest(0);
    return inexact;
}

std::uint64_t checksum(std::span<const std::byte> bytes) {
    std::uint64_t hash = 0xCBF29CE484222325U;
    for (const std::byte byte : bytes)
        hash = (hash ^ static_cast<std::uint64_t>(byte)) * 0x100000001B3U;
    return hash;
}

} // namespace

class KernelsTest : public QObject {
    Q_OBJECT

private slots:
    void cleanup() {
        hwy::SetSupportedTargetsForTest(0);
        limitThreads(0);
    }

    void everyInstructionSetAgrees() {
        for (const std::string& objective : objectives) {
            const auto expected = tracesOf(objective, runsAt({1e-3, 2e-3}));
            std::set<std::string> used;
            // One bit for each set that this processor has, down to plain scalar code.
            for (std::int64_t targets = hwy::SupportedTargets(); targets != 0; targets &= targets - 1) {
                hwy::SetSupportedTargetsForTest(targets);
                used.insert(kernels::instructionSet());
                const auto traces = tracesOf(objective, runsAt({1e-3, 2e-3}));
                for (std::size_t run = 0; run < 2; ++run)
                    QCOMPARE_NEAR(traces[run].back(), expected[run].back(),
                                  1e-12 * std::abs(expected[run].back()));
            }
            hwy::SetSupportedTargetsForTest(0);
            QVERIFY(used.size() >= 2);
        }
    }

    void tracesDoNotDependOnThreadsOrCompany() {
        const Vector scales{1e-3, 2e-3, 3e-3, 4e-3, 5e-3, 6e-3, 7e-3, 8e-3};
        for (const std::string& objective : objectives) {
            limitThreads(0);
            const auto together = tracesOf(objective, runsAt(scales));
            limitThreads(1);
            QCOMPARE(tracesOf(objective, runsAt({scales[1]}))[0], together[1]);
            QCOMPARE(tracesOf(objective, runsAt({scales[4]}))[0], together[4]);
            QCOMPARE(tracesOf(objective, runsAt({scales[7]}))[0], together[7]);
        }
    }

    /// Small whole numbers make every sum exact, in any order.
    void aPassIsExactForAnyNumberOfPoints_data() {
        QTest::addColumn<int>("rows");
        QTest::addColumn<int>("columns");
        QTest::newRow("less than a tile") << 3 << 5;
        QTest::newRow("several blocks") << 301 << 35;
        QTest::newRow("fetched ahead and added up in parallel") << 621 << 6501;
    }

    void aPassIsExactForAnyNumberOfPoints() {
        QFETCH(const int, rows);
        QFETCH(const int, columns);
        QCOMPARE(inexactPasses<float>(rows, columns), Texts());
        QCOMPARE(inexactPasses<double>(rows, columns), Texts());
    }

    /// Saved experiments rely on these bits. If this fails, the generator has changed, and must be changed
    /// back.
    void aSeedKeepsGivingTheSameData() {
        const Dataset dense = gaussianData(3000, 700, 42, Task::unwatched());
        QCOMPARE(checksum(std::as_bytes(std::span(dense.targets))), 2780201465979667306U);
        const Dataset sparse = documentData(3000, 700, 0.05, 42, Task::unwatched());
        const SparseRows& rows = dynamic_cast<const SparseMatrix&>(*sparse.matrix).storage();
        QCOMPARE(checksum(std::as_bytes(std::span(rows.indices))) ^
                     checksum(std::as_bytes(std::span(rows.values))) ^
                     checksum(std::as_bytes(std::span(sparse.targets))),
                 15972612625640176241U);
    }

    void generatedDataHasItsStatedShape() {
        const Dataset dense = gaussianData(2000, 2000, 1, Task::unwatched());
        QCOMPARE_NEAR(kernels::dot(dense.targets, dense.targets) / 2000 / 20'001, 1, 0.15);
        const Dataset sparse = documentData(4000, 1000, 0.03, 1, Task::unwatched());
        const SparseRows& rows = dynamic_cast<const SparseMatrix&>(*sparse.matrix).storage();
        QCOMPARE_NEAR(static_cast<double>(rows.values.size()) / 4e6, 0.03, 0.001);
        QVERIFY(std::ranges::min(rows.values) > 0);
        QCOMPARE_NEAR(sparse.matrix->rowNormSquared(17), 1, 1e-15);
        QVERIFY(std::ranges::count(rows.indices, 0U) > 10 * std::ranges::count(rows.indices, 999U));
        QVERIFY_CONTAINS(sparse.description, "Synthetic");
    }

    void aFailureInParallelWorkReachesTheCaller() {
        const auto work = [](std::size_t index) {
            if (index == 37)
                throw InputError("thirty-seven");
        };
        QCOMPARE(errorOf([&] { parallelFor(100, work); }).cause(), "thirty-seven");
    }
};

STEPSCOPE_TEST(KernelsTest)
#include "kernels_test.moc"
