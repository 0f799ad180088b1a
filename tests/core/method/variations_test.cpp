#include "core/experiment/run_analyses.h"
#include "tests/support/core_support.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

Study onParabola(const std::string& run, int iterations, double lambda = 0.3, double start = 1) {
    return finishedStudyOf("iterations = " + std::to_string(iterations) +
                           "\n[objective]\nkind = 'spectrum'\nL = 1\neigenvalues = [" + exactText(lambda) +
                           "]\nstart = [" + exactText(start) + "]\n[[run]]\n" + run);
}

const std::string everyFour = "\nrestart = 'fixed'\nrestart_every = 4";

} // namespace

class VariationsTest : public QObject {
    Q_OBJECT

private slots:
    void aFixedRestartRepeatsTheFirstIterations() {
        for (const std::string run :
             {"method = 'nsm'", "method = 'adams-bashforth'\nsteps = 3", "method = 'chambolle-dossal'"}) {
            const Vector plain = valuesOf(*onParabola(run, 4).runs[0]);
            const Study study = onParabola(run + everyFour, 11);
            const Trace::Rows rows = study.runs[0]->trace().rows();
            for (std::size_t i = 0; i < rows.size; ++i) {
                QCOMPARE(static_cast<std::size_t>(rows.n[i]), i % 4);
                QCOMPARE_NEAR(rows.value[i] / plain[i % 4],
                              std::pow(plain[4] / plain[0], static_cast<int>(i / 4)), 1e-12);
            }
        }
    }

    void theAnalysesCoverAFixedRestart() {
        for (const std::string run :
             {"method = 'nsm'", "method = 'qhm'\nmomentum = 0.8", "method = 'triple-momentum'\nm = 0.1"}) {
            for (const int iterations : {8, 10}) {
                double worst = 0;
                for (const double lambda : Interval{0.002, 1}.samples(120, true))
                    worst = std::max(
                        worst, valuesOf(*onParabola(run + everyFour, iterations, lambda).runs[0]).back());
                const auto plan = onParabola(run + everyFour, iterations).runs[0]->plan();
                const auto count = static_cast<std::size_t>(iterations);
                const RunAnalyses analyses(*plan, count, Task::unwatched());
                QCOMPARE_NEAR(analyses.linearAsRun()->worstCases(1, {count}).front() / worst, 1, 2e-3);
                QVERIFY(analyses.convex(1, {count})->guarantee()->tight());
                QCOMPARE(analyses.limit()->period(), 4U);
            }
        }
    }

    void aHistoryTakesUpARunInTheMiddle() {
        const std::string run = "method = 'adams-bashforth'\nsteps = 3\na = 0.4";
        const Vector values = valuesOf(*onParabola(run, 12).runs[0]);
        const auto pointAt = [&values](std::size_t i) { return std::sqrt(2 * values[i] / 0.3); };
        const Vector resumed = valuesOf(
            *onParabola(run + "\nhistory = " + valueText(Vector{pointAt(0), pointAt(1)}), 10, 0.3, pointAt(2))
                 .runs[0]);
        for (std::size_t i = 0; i < resumed.size(); ++i)
            QCOMPARE_NEAR(resumed[i], values[i + 2], 1e-15);
    }

    void badKeysAreNamed() {
        for (const auto& [run, key] : std::vector<std::pair<std::string, std::string>>{
                 {"method = 'nsm'\nhistory = [1, 2]", "history"},
                 {"method = 'nsm'\nhistory = [1e300]", "history"},
                 {"method = 'adam'\nhistory = [1]", "history"},
                 {"method = 'flow'\nhistory = [1]", "history"},
                 {"method = 'nsm'\nrestart_every = 3", "restart_every"},
                 {"method = 'nsm'\nrestart = 'fixed'\nrestart_every = 0", "restart_every"}})
            QVERIFY_CONTAINS(errorOf([&run] { onParabola(run, 3); }).what(), key);
    }
};

STEPSCOPE_TEST(VariationsTest)
#include "variations_test.moc"
