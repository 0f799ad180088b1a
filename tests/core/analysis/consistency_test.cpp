#include "tests/support/core_support.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

double boundFrom(const Settings& run, std::size_t n) {
    return companionProducts(methodOf(run), n, Task::unwatched()).bound;
}

std::string zeroVerdict(const Settings& run) {
    const Method method = methodOf(run);
    return verdictKey(zeroStability(method, limitOf(method), Task::unwatched()));
}

Settings exponential(double ratio) {
    return {{"method", "nag-c"}, {"schedule", "exponential"}, {"ratio", ratio}};
}

} // namespace

class ConsistencyTest : public QObject {
    Q_OBJECT

private slots:
    void ordersAreTheKnownOnes() {
        const auto orders = [](const Settings& run) {
            const Order order = orderOf(methodOf(run));
            return std::pair(order.ownGrid, order.anyGrid);
        };
        QCOMPARE(orders({{"method", "nag-c"}}), std::pair(1, 1));
        QCOMPARE(orders({{"method", "vlm-family"}, {"r", 3.3}, {"phi", 9.0}}), std::pair(1, 1));
        QCOMPARE(orders({{"method", "nsm"}}), std::pair(0, 0));
        QCOMPARE(orders({{"method", "custom"}, {"alpha", Vector{-0.9}}, {"beta", Vector{1}}}),
                 std::pair(-1, -1));
        QCOMPARE(orders({{"method", "custom"}, {"alpha", Vector{0, -1}}, {"beta", Vector{-0.5, 1.5}}}),
                 std::pair(2, 1));
        for (const char* const schedule : {"constant", "linear", "silver"}) {
            for (int k = 1; k <= 6; ++k) {
                QCOMPARE(orders({{"method", "adams-bashforth"}, {"steps", 1.0 * k}, {"schedule", schedule}}),
                         std::pair(k, k));
                QCOMPARE(orders({{"method", "bdf"}, {"steps", 1.0 * k}, {"schedule", schedule}}),
                         std::pair(k, k));
                QCOMPARE(orders({{"method", "adams-moulton"}, {"steps", 1.0 * k}, {"schedule", schedule}}),
                         std::pair(k + 1, k + 1));
            }
        }
    }

    void momentumStretchesTheStep() {
        for (const char* const method : {"heavy-ball", "nag-sc"}) {
            const Order order = orderOf(methodOf({{"method", method}, {"momentum", 0.75}}));
            QCOMPARE(order.ownGrid, 0);
            QCOMPARE(order.stretch.value_or(0), 4.0);
        }
        QVERIFY(!orderOf(methodOf({{"method", "nsm"}})).stretch);
    }

    void linearStepsAreZeroStableFromEachStartOnly() {
        const Settings nagC{{"method", "nag-c"}};
        const Settings nsm{{"method", "nsm"}};
        QCOMPARE_NEAR(boundFrom(nagC, 10), 11.05, 0.005);
        QCOMPARE_NEAR(boundFrom(nagC, 100), 101.0, 0.05);
        QCOMPARE_NEAR(boundFrom(nagC, 1000), 1001, 0.5);
        QCOMPARE_NEAR(boundFrom(nsm, 10), 4.58, 0.005);
        QCOMPARE_NEAR(boundFrom(nsm, 100), 40.4, 0.05);
        QCOMPARE_NEAR(boundFrom(nsm, 1000), 400, 0.5);
        for (const char* const method : {"nag-c", "nsm", "fista", "nu"})
            QCOMPARE(zeroVerdict({{"method", method}}), "each-start");
        QCOMPARE(zeroVerdict({{"method", "nag-c"}, {"schedule", "power"}}), "each-start");
    }

    void exponentialStepsAreZeroStableUpToFiveThirds() {
        QCOMPARE_NEAR(boundFrom(exponential(1.2), 0), 2.539, 0.0005);
        for (const double ratio : {1.0001, 1.05, 1.66})
            QCOMPARE(zeroVerdict(exponential(ratio)), "uniform");
        for (const double ratio : {0.99, 1.0, 1.667, 3.0})
            QCOMPARE(zeroVerdict(exponential(ratio)), "unstable");
        QCOMPARE(boundFrom(exponential(1.7), 0), infinity);
        QCOMPARE(zeroVerdict({{"method", "nag-c"}, {"schedule", "formula"}, {"step", "1.2^n"}}), "uniform");
    }

    void bdfIsZeroStableUpToSixSteps() {
        for (int steps = 1; steps <= 7; ++steps)
            QCOMPARE(zeroVerdict({{"method", "bdf"}, {"steps", 1.0 * steps}}),
                     steps < 7 ? "uniform" : "unstable");
    }
};

STEPSCOPE_TEST(ConsistencyTest)
#include "consistency_test.moc"
