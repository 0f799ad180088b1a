#include "core/base/random.h"
#include "core/numerics/extreme_eigenvalues.h"
#include "core/view/constants_text.h"
#include "tests/support/core_support.h"

#include <numbers>

using namespace stepscope;
using namespace stepscope::test;

namespace {

const Task& task = Task::unwatched();

LinearMap diagonalMap(const Vector& values) {
    return [values](std::span<const double> in, std::span<double> out) {
        std::ranges::transform(in, values, out.begin(), std::multiplies());
    };
}

std::shared_ptr<const Problem> problemOn(const std::string& keys, const std::string& data) {
    const Scratch scratch;
    scratch.write("data", data);
    return problemOf(keys + "\nfile = 'data'", scratch.folder());
}

std::shared_ptr<const Problem> tridiagonal(std::size_t size, double diagonal) {
    std::string text = "%%MatrixMarket matrix coordinate real symmetric\n" + std::to_string(size) + " " +
                       std::to_string(size) + " " + std::to_string(2 * size - 1) + "\n";
    for (std::size_t i = 1; i <= size; ++i) {
        text += std::to_string(i) + " " + std::to_string(i) + " " + exactText(diagonal) + "\n";
        if (i < size)
            text += std::to_string(i + 1) + " " + std::to_string(i) + " -1\n";
    }
    return problemOn("kind = 'matrix'", text);
}

std::string tableOf(std::size_t rows, const std::function<Vector(double)>& rowAt) {
    std::string text;
    for (std::size_t row = 0; row < rows; ++row) {
        Texts cells;
        std::ranges::transform(rowAt(static_cast<double>(row)), std::back_inserter(cells), exactText);
        text += joined(cells, ",") + "\n";
    }
    return text;
}

/// Powers of `origin` + i, which span the same space whatever the origin.
std::string powersTable(double origin, int degree, bool labels) {
    return tableOf(30, [=](double i) {
        Vector row{1};
        while (static_cast<int>(row.size()) <= degree)
            row.push_back(row.back() * (origin + i));
        const double target = std::fmod(i * i * 7, 11);
        row.push_back(labels ? std::fmod(target, 2) : target);
        return row;
    });
}

} // namespace

class ConstantsTest : public QObject {
    Q_OBJECT

private slots:
    void aLaplaciansEndsAreTheKnownOnes_data() {
        QTest::addColumn<int>("size");
        for (const int size : {100, 101, 1000, 1001, 4000, 50'001})
            QTest::addRow("%d", size) << size;
    }

    void aLaplaciansEndsAreTheKnownOnes() {
        QFETCH(const int, size);
        const auto problem = tridiagonal(static_cast<std::size_t>(size), 2);
        const double least = 4 * std::pow(std::sin(std::numbers::pi / (2 * (size + 1))), 2);
        QCOMPARE_NEAR(problem->smoothness(task), 4 - least, 1e-13);
        QVERIFY(problem->strongConvexity(task) <= least + 2e-15);
        QCOMPARE_NEAR(problem->strongConvexity(task), least, 2e-14);
        QVERIFY(!problem->smoothnessIsBound(task) && !problem->strongConvexityIsBound(task));
    }

    void aSlightlyIndefiniteMatrixHasNoMinimum() {
        const auto problem = tridiagonal(3000, 2 - 2e-6);
        QVERIFY(problem->convexity(task) == Convexity::NotConvex);
        QVERIFY_CONTAINS(minimumText(*problem, task), "f has no minimum");
    }

    void clustersDoNotHideTheTop() {
        Random random(7, 0);
        for (const std::size_t size : {99U, 100U, 101U, 107U, 1000U, 1001U}) {
            for (const double width : {1e-15, 1e-12, 1e-9, 1e-6, 1e-3}) {
                for (const double scale : {1e-200, -1.0, 1e200}) {
                    // Two clusters, as in a projection that was rounded.
                    Vector values(size);
                    for (std::size_t i = 0; i < size; ++i)
                        values[i] = (static_cast<double>(i % 2) + width * random.uniform()) * scale;
                    const double top = scale > 0 ? std::ranges::max(values) : std::ranges::min(values);
                    QCOMPARE_NEAR(fartherEnd(diagonalMap(values), size, 0).outer / top, 1, 3e-13);
                }
            }
        }
        QCOMPARE(fartherEnd(diagonalMap(Vector(500)), 500, 0).outer, 0.0);
        QVERIFY(std::isnan(fartherEnd(diagonalMap(Vector(500, infinity)), 500, 0).outer));
    }

    void whatIsTooCostlyToConvergeIsBounded() {
        Vector values;
        for (const double angle : Interval{0, std::numbers::pi}.samples(20'000))
            values.push_back(3 + std::cos(angle));
        const SpectrumEnd top = fartherEnd(diagonalMap(values), values.size(), 1e9);
        QVERIFY(!top.exact() && top.inner < 4 && top.outer > 4 && top.outer < 4.004);
        const SpectrumEnd bottom = lowerEnd(diagonalMap(values), values.size(), 1e7);
        QVERIFY(!bottom.exact() && bottom.outer < 2 && bottom.inner > 2 && bottom.outer > 1.98);
    }

    void badScalingDoesNotChangeTheMinimum() {
        for (const bool labels : {false, true}) {
            const std::string kind = labels ? "kind = 'logistic'\nlambda = 0" : "kind = 'least-squares'";
            for (const int degree : {1, 2, 3, 4})
                QCOMPARE_NEAR(problemOn(kind, powersTable(2000, degree, labels))->minimum(task).value().value,
                              problemOn(kind, powersTable(-15, degree, labels))->minimum(task).value().value,
                              1e-13);
        }
        const std::string kind = "kind = 'least-squares'";
        // From exact rational arithmetic.
        QCOMPARE(problemOn(kind, powersTable(2000, 3, false))->minimum(task)->value, 5.27135942493423);
        QVERIFY_CONTAINS(problemOn(kind, powersTable(2000, 8, false))->whyNoMinimum(task), "gave up");
    }

    void dependentColumnsGiveTheNearestMinimiser() {
        const auto problem = problemOn("kind = 'least-squares'\nstart = [1, 0, 7]", "1,2,0,1\n1,2,0,3\n");
        const Minimum& minimum = problem->minimum(task).value();
        QCOMPARE(minimum.value, 0.5);
        QCOMPARE(minimum.point[0], 1.2);
        QCOMPARE(minimum.point[1], 0.4);
        QCOMPARE(minimum.point[2], 7.0);
        QVERIFY(!minimum.estimated);
    }

    void aLargeBadlyScaledProblemIsSolvedByIterating() {
        // Each feature has two rows, with the targets 1 and 3, and they are scaled over twelve decades.
        std::string text;
        for (int column = 1; column <= 2500; ++column)
            for (const char* const target : {"1 ", "3 "})
                text += target + std::to_string(column) + ":1e" + std::to_string((column % 13) - 6) + "\n";
        QCOMPARE(problemOn("kind = 'least-squares'", text)->minimum(task).value().value, 0.5);
    }

    void noMinimumIsSaidOnlyWithEvidence() {
        const auto why = [](const std::shared_ptr<const Problem>& problem) {
            return problem->minimum(task) ? "found" : problem->whyNoMinimum(task);
        };
        QVERIFY_CONTAINS(why(problemOn("kind = 'logistic'\nlambda = 0", "1,2,1\n2,1,0\n1,3,1\n")),
                         "separates the labels");
        QCOMPARE(why(problemOn("kind = 'logistic'\nlambda = 1e-12", "1,2,1\n2,1,0\n1,3,1\n")), "found");
        QVERIFY_CONTAINS(why(problemOn("kind = 'log-sum-exp'", "1,2,1\n1,-1,0\n1,3,1\n")),
                         "f has no minimum");
        QVERIFY_CONTAINS(why(problemOf("kind = 'log-sum-exp'\nrows = 100\ndimension = 3000")),
                         "f has no minimum");
        QVERIFY_CONTAINS(why(problemOf("kind = 'formula'\nf = '-log(x)'")), "gave up");
        // One row is separated and two are not, so f falls to two thirds of ln 2 without reaching it.
        QCOMPARE(
            problemOn("kind = 'logistic'\nlambda = 0", "1,0,1\n0,1,1\n0,1,0\n")->minimum(task).value().value,
            2 * std::numbers::ln2 / 3);
    }

    void aFormulasMinimumIsConfirmed() {
        const auto minimumOf = [](const std::string& keys) {
            return problemOf("kind = 'formula'\n" + keys)->minimum(task);
        };
        QCOMPARE_NEAR(minimumOf("f = '1e12*x^2 + 1e-12*(y - 1e6)^2 + 3'").value().value, 3, 1e-12);
        QCOMPARE(minimumOf("f = 'cos(x)'\nstart = 'zeros'").value().value, -1.0);
        QVERIFY(!minimumOf("f = 'x^3'"));
        QVERIFY(!minimumOf("f = 'x^2 + 1e-9*y'"));
    }

    void theFirstCurvesDoNotWaitForTheMinimum() {
        const Scratch scratch;
        scratch.write("data", powersTable(2000, 3, false));
        const Study study = finishedStudyOf(
            "[objective]\nkind = 'least-squares'\nfile = 'data'\n[[run]]\nmethod = 'nsm'", scratch.folder());
        QCOMPARE(figureOf(study, "convergence", true).y.column, "f");
        QVERIFY(study.problem->minimumIfKnown() == nullptr);
        QVERIFY(study.problem->minimum(task));
        QCOMPARE(figureOf(study, "convergence", true).y.column, "gap");
    }
};

STEPSCOPE_TEST(ConstantsTest)
#include "constants_test.moc"
