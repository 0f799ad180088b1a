#include "core/analysis/absolute_stability.h"
#include "tests/support/core_support.h"
#include "tests/support/property.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

const char* const squares = "[objective]\nkind = 'sum-of-squares'\n[[run]]\n";

RecordPointer finishedRun(const std::string& toml) {
    return finishedStudyOf(toml).runs[0];
}

} // namespace

class SolverTest : public QObject {
    Q_OBJECT

private slots:
    /// The values are from an independent NumPy model.
    void matchesTheReferenceModel_data() {
        QTest::addColumn<QString>("toml");
        QTest::addColumn<double>("f");
        QTest::addColumn<double>("norm");
        const auto row = [](const QString& problem, const QString& run, double f, double norm) {
            QTest::newRow(qPrintable((problem + run).simplified())) << problem + run << f << norm;
        };
        const QString small = QString("iterations = 50\n") + squares;
        row(small, "method = 'nag-c'\na = 0.02", 4.772286941507476e-08, 0.00043691481903473006);
        row(small, "method = 'nsm'\na = 0.08", 7.685551950866453e-08, 0.000711442462844399);
        row(small, "method = 'nag-c'\na = 0.02\nrestart = 'function'", 4.3102738277871955e-16,
            4.1522398256692826e-08);
        row(small, "method = 'nsm'\na = 0.08\nrestart = 'function'", 2.4736503382461907e-19,
            9.947163513057593e-10);
        row(small, "method = 'nsm'\na = 0.08\nrestart = 'gradient'", 9.250796476132753e-27,
            1.9237049726389563e-13);
        row(small, "method = 'gradient-descent'\na = 0.08", 2.678727935225445e-08, 0.000327336398146574);
        row(small, "method = 'gradient-descent'\na = 0.08\nschedule = 'silver'", 6.460113401087315e-07,
            0.0039375464648179126);
        row(small, "method = 'heavy-ball'\na = 0.1\nmomentum = 0.4", 1.754437808617627e-19,
            1.6646810360616036e-09);
        row(small, "method = 'nag-sc'\na = 0.08\nmomentum = 0.4", 1.5015783726523312e-16,
            2.4507781398179382e-08);
        row(small, "method = 'fista'\na = 0.08", 6.459552958303876e-08, 0.0005083171718038232);
        row(small, "method = 'ogm'\na = 0.08", 2.2369810923775138e-08, 0.00030530189847747293);
        row(small, "method = 'nu'\na = 0.08", 0.0020235730326188133, 0.16006198005833971);
        row(small, "method = 'vlm-family'\na = 0.016\nr = 3\nphi = 10", 5.7474478470291905e-09,
            0.0001516251691297331);
        row(small, "method = 'adams-bashforth'\na = 0.001\nschedule = 'linear'\noffset = 5",
            0.0022910601925517807, 0.0959724366850198);
        row(small, "method = 'nag-c'\na = 0.01\nschedule = 'exponential'", 0.0006064473833284204,
            0.05580009450653857);
        const QString hilbert =
            "iterations = 200\n[objective]\nkind = 'hilbert'\ndimension = 1000\n[[run]]\n";
        row(hilbert, "method = 'nag-c'\na = 0.1\nrestart = 'function'", 4.588727663041994e-05,
            0.00030845457492776224);
        row(hilbert, "method = 'nsm'\na = 0.4", 1.3014946376335388e-06, 4.569374322666912e-05);
        const QString profile = "[objective]\nkind = 'cahn-hilliard'\npoints = 1001\n[[run]]\n";
        row(profile, "method = 'nag-c'\na = 5e-5", 1.88408886677444, 0.002664837805592744);
        row(profile, "method = 'nsm'\na = 2e-4", 1.8839999585250928, 0.00010499690896164792);
    }

    void matchesTheReferenceModel() {
        QFETCH(const QString, toml);
        QFETCH(const double, f);
        QFETCH(const double, norm);
        const RecordPointer run = finishedRun(toml.toStdString());
        const Trace::Rows rows = run->trace().rows();
        QCOMPARE_NEAR(rows.value[rows.size - 1], f, 1e-8 * f);
        QCOMPARE_NEAR(rows.gradientNorm[rows.size - 1], norm, 1e-8 * norm);
    }

    void convergesJustInsideTheLimitAndDivergesJustOutside() {
        const std::map<std::string, double> limits{{"'nag-c'", 1.0 / 3},
                                                   {"'nsm'", 1},
                                                   {"'gradient-descent'", 2},
                                                   {"'heavy-ball'\nmomentum = 0.5", 3},
                                                   {"'adams-bashforth'\nsteps = 4", 0.3}};
        for (const auto& [method, reach] : limits) {
            const auto at = [&method = method](double scale) {
                return finishedRun(std::string("iterations = 5000\n") + squares + "method = " + method +
                                   "\na = " + exactText(scale));
            };
            QVERIFY2(valuesOf(*at(0.99 * reach / 12)).back() < 1e-10, method.c_str());
            QVERIFY2(at(1.01 * reach / 12)->status().ending == Ending::Diverged, method.c_str());
        }
    }

    void everyRunEndsWithAReason() {
        const RecordPointer converged =
            finishedRun(std::string("tolerance = 1e-3\n") + squares + "method = 'gradient-descent'");
        const Trace::Rows rows = converged->trace().rows();
        QVERIFY(converged->status().ending == Ending::Converged);
        QVERIFY(rows.gradientNorm[rows.size - 1] <= 1e-3 && rows.gradientNorm[rows.size - 2] > 1e-3);

        // The row that crosses the threshold is finite and stays. One that is not finite does not.
        const Vector grown =
            valuesOf(*finishedRun(std::string(squares) + "method = 'gradient-descent'\na = 1"));
        QVERIFY(grown.back() > 21e12 && grown[grown.size() - 2] < 21e12);
        const RecordPointer broken = finishedRun("[objective]\nkind = 'formula'\nf = 'x - log(x)'\nstart = "
                                                 "[3]\n[[run]]\nmethod = 'gradient-descent'\na = 9");
        QVERIFY(broken->status().ending == Ending::Diverged);
        QCOMPARE(broken->trace().rows().size, 1U);
        QCOMPARE(broken->trace().snapshots().back().point[0], 3.0);

        const auto problem = problemOf("kind = 'sum-of-squares'");
        const Method method = methodOf({{"method", "nsm"}, {"a", 0.01}});
        Task task;
        const Summary cancelled = solve(problem->objective(), problem->start(),
                                        {&method, Restart::None,
                                         [&task](const Sample& sample) {
                                             if (sample.iteration == 5)
                                                 task.cancel();
                                             return true;
                                         }},
                                        {}, task);
        QCOMPARE(cancelled.ending, Ending::Cancelled);
        QCOMPARE(cancelled.point,
                 solve(problem->objective(), problem->start(), {&method}, {.iterations = 5}).point);
    }

    void aRestartResetsNButNotTime() {
        const RecordPointer run = finishedRun(std::string("iterations = 40\n") + squares +
                                              "method = 'nag-c'\na = 0.02\nrestart = 'function'");
        const Trace::Rows rows = run->trace().rows();
        int restarts = 0;
        for (std::size_t i = 1; i < rows.size; ++i) {
            QCOMPARE(rows.restarted(i), rows.value[i] > rows.value[i - 1]);
            QCOMPARE_NEAR(rows.time[i] - rows.time[i - 1], 0.02 * (rows.n[i - 1] + 4), 1e-14);
            restarts += rows.restarted(i) ? 1 : 0;
        }
        QVERIFY(restarts > 1);
    }

    void aTinyGradientKeepsItsNorm() {
        const RecordPointer run =
            finishedRun("iterations = 600\n[objective]\nkind = 'spectrum'\neigenvalues = "
                        "[1]\n[[run]]\nmethod = 'gradient-descent'\na = 0.5");
        QVERIFY(run->trace().rows().gradientNorm[600] == std::ldexp(1.0, -600));
    }

    void keepsEarlyPointsDenselyAndTheLastAlways() {
        const RecordPointer run = finishedRun("iterations = 5003\n[objective]\nkind = "
                                              "'sum-of-squares'\ndimension = 2000\n[[run]]\nmethod = 'nsm'");
        const Trace& trace = run->trace();
        QVERIFY(trace.snapshots().size() < 300);
        QCOMPARE(trace.snapshotAt(9)->iteration, 9U);
        QCOMPARE(trace.snapshots().back().iteration, 5003U);
        Vector gradient(2000);
        const Snapshot& middle = *trace.snapshotAt(3000);
        QCOMPARE(problemOf("kind = 'sum-of-squares'\ndimension = 2000")
                     ->objective()
                     .evaluate(middle.point, gradient),
                 trace.rows().value[middle.iteration]);
    }

    void measuredDecayEqualsTheRootModulus() {
        const auto problem = problemOf("kind = 'spectrum'\neigenvalues = [1]");
        QVERIFY(holds([&] {
            const std::size_t steps = 1 + anyIndex(5);
            Vector alpha;
            Vector beta;
            for (std::size_t j = 0; j < steps; ++j) {
                alpha.push_back(anyBetween(-0.6, 0.6));
                beta.push_back(anyBetween(-1, 1));
            }
            const Method method = methodOf(
                {{"method", "custom"}, {"a", anyBetween(0.01, 0.7)}, {"alpha", alpha}, {"beta", beta}});
            const double modulus = rootModulus(limitOf(method).characteristic, -method.scale());
            RC_PRE(modulus > 0.5 && modulus < 1.02);
            // A second root of nearly that size would take longer than this run to fade.
            for (const Complex root : polynomialAt(limitOf(method).characteristic, -method.scale()).roots())
                RC_PRE(std::abs(root) < 0.95 * modulus || std::abs(root) > modulus - 1e-12);
            // Complex roots beat, so compare the largest values in two windows.
            std::array<double, 2> peaks{};
            solve(problem->objective(), problem->start(),
                  {&method, Restart::None,
                   [&](const Sample& sample) {
                       const std::size_t window = sample.iteration / 400;
                       if (const std::size_t place = sample.iteration % 400; place >= 100 && place < 180)
                           peaks[window] =
                               std::max(peaks[window], sample.gradientNorm / std::pow(modulus, place));
                       return true;
                   }},
                  {.iterations = 580});
            RC_ASSERT(std::abs(std::pow(peaks[1] / peaks[0], 1.0 / 400) / modulus - 1) < 1e-3);
        }));
    }
};

STEPSCOPE_TEST(SolverTest)
#include "solver_test.moc"
