#include "core/kernels/kernels.h"
#include "core/objective/interpolant.h"
#include "tests/support/core_support.h"
#include "tests/support/property.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

Vector anyNumbers(std::size_t count) {
    Vector numbers(count);
    // Whole numbers give the ties and repeated points that an active set finds hard.
    const bool whole = anyIndex(2) == 0;
    for (double& number : numbers)
        number = whole ? std::round(anyBetween(-2, 2)) : anyBetween(-2, 2);
    return numbers;
}

} // namespace

class InterpolantTest : public QObject {
    Q_OBJECT

private slots:
    void isInItsClassWhateverTheTriples() {
        QVERIFY(holds([] {
            const std::size_t dimension = 1 + anyIndex(4);
            const std::size_t count = 1 + anyIndex(12);
            const double smoothness = anyBetween(0.5, 5);
            const double convexity = smoothness * 0.3 * static_cast<double>(anyIndex(3));
            const Interpolant f({dimension, anyNumbers(count * dimension), anyNumbers(count * dimension),
                                 anyNumbers(count), smoothness, convexity});
            for (int pair = 0; pair < 10; ++pair) {
                const Vector x = anyNumbers(dimension);
                const Vector y = anyNumbers(dimension);
                Vector atX(dimension);
                Vector atY(dimension);
                double slack = f.evaluate(x, atX) - f.evaluate(y, atY);
                for (std::size_t k = 0; k < dimension; ++k) {
                    const double move = x[k] - y[k];
                    slack -= atY[k] * move + convexity * move * move / 2 +
                             std::pow(atX[k] - atY[k] - convexity * move, 2) / (2 * (smoothness - convexity));
                }
                RC_ASSERT(slack >= -1e-10);
            }
        }));
    }

    void passesThroughTheTriplesOfASmoothConvexFunction() {
        QVERIFY(holds([] {
            // f = Σ log cosh x + ‖x‖²/4.
            Triples triples{.dimension = 3,
                            .points = anyNumbers(24),
                            .values = Vector(8),
                            .smoothness = 1.5,
                            .strongConvexity = 0.5};
            for (std::size_t k = 0; const double x : triples.points) {
                triples.gradients.push_back(std::tanh(x) + x / 2);
                triples.values[k++ / 3] += std::log(std::cosh(x)) + x * x / 4;
            }
            const Interpolant f(triples);
            Vector gradient(3);
            for (std::size_t i = 0; i < 8; ++i) {
                RC_ASSERT(std::abs(f.evaluate(std::span(triples.points).subspan(3 * i, 3), gradient) -
                                   triples.values[i]) < 1e-12);
                RC_ASSERT(std::abs(gradient[1] - triples.gradients[(3 * i) + 1]) < 1e-7);
            }
        }));
    }

    void heavyBallEndsInTheCycleOfLessardRechtAndPackard() {
        const Study study =
            finishedStudyOf(contentsOf(sourcePath("resources/examples/heavy-ball-cycles.toml")));
        Vector cycle;
        for (const std::size_t iteration : {98U, 99U, 100U})
            cycle.push_back(std::round(1225 * study.runs[0]->trace().snapshotAt(iteration)->point[0]));
        std::ranges::sort(cycle);
        QCOMPARE(cycle, Vector({-2208, 792, 2592}));
    }

    void namesTheListThatDoesNotFit() {
        const auto errorWith = [](const std::string& keys) {
            return errorOf(
                [&] { problemOf("kind = 'interpolated'\npoints = [1, 0]\nvalues = [1, 0]\n" + keys); });
        };
        QVERIFY_CONTAINS(errorWith("gradients = [1]").what(), "gradients: must list 2 numbers");
        QVERIFY_CONTAINS(errorWith("gradients = [1, 0]\nstrong_convexity = 1").what(),
                         "must be less than the smoothness");
    }
};

STEPSCOPE_TEST(InterpolantTest)
#include "interpolant_test.moc"
