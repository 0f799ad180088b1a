#include "core/analysis/absolute_stability.h"
#include "core/experiment/run_analyses.h"
#include "core/experiment/worst_function.h"
#include "core/storage/experiment_file.h"
#include "tests/support/core_support.h"
#include "tests/support/property.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

Study studyInClass(const std::string& run, double convexity) {
    return studyOf("iterations = 50\n[objective]\nkind = 'spectrum'\neigenvalues = [1, " +
                   exactText(convexity) + "]\n[[run]]\n" + run);
}

Convergence convergenceIn(const Study& study, double convexity) {
    return RunAnalyses(*study.runs[0]->plan(), 50, Task::unwatched()).freshConvergence(1, {convexity});
}

Convergence convergenceFor(const std::string& run, double convexity = 0) {
    return convergenceIn(studyInClass(run, convexity), convexity);
}

std::string answerFor(const std::string& run, double convexity = 0) {
    const Convergence found = convergenceFor(run, convexity);
    return found.counterexample ? witnessKey(found.counterexample->kind) : verdictKey(found.answer);
}

/// Whether the ordinary solver fails on the experiment that the user gets.
bool reallyFails(const Study& study, const Convergence& found, double convexity) {
    Experiment experiment = study.experiment;
    FunctionAdopter(study, {.convexity = convexity}, Task::unwatched())
        .adopt(experiment, experiment.runs[0].id, *found.counterexample);
    const Study failing = finishedStudyOf(experimentText(experiment, {}));
    const Vector values = valuesOf(*failing.runs[0]);
    if (found.counterexample->divergesAt)
        return failing.runs[0]->status().ending == Ending::Diverged;
    return values.size() > 5 &&
           std::ranges::max(std::span(values).subspan(values.size() / 2)) > 0.99 * values.front();
}

std::string descentOn(const std::string& step) {
    return "method = 'gradient-descent'\nschedule = 'formula'\nstep = '" + step + "'";
}

std::string nesterovWith(const std::string& momentum) {
    return "method = 'rule'\nbefore = 'y = x'\nrule = 'u = y - a*grad(y); y = u + " + momentum +
           "*(u - x); x = u'";
}

std::string restarted(const std::string& method, int period) {
    return "method = '" + method + "'\nrestart = 'fixed'\nrestart_every = " + std::to_string(period);
}

} // namespace

class ConvergenceTest : public QObject {
    Q_OBJECT

private slots:
    void findsTheKnownRates() {
        // Those without a formula are from an independent program on CVXOPT.
        for (const auto& [run, convexity, rate] : std::vector<std::tuple<std::string, double, double>>{
                 {"method = 'gradient-descent'", 0.1, 1 - 0.1},
                 {"method = 'triple-momentum'", 0.1, 1 - std::sqrt(0.1)},
                 {"method = 'triple-momentum'", 1e-4, 1 - std::sqrt(1e-4)},
                 {"method = 'nag-c'", 0.01, std::sqrt(1 - 0.01)},
                 {"method = 'heavy-ball'", 0.1, 0.86022},
                 {"method = 'nag-sc'", 0.01, 0.92793},
                 {"method = 'nag-sc'", 1e-4, 0.99319},
                 {"method = 'adams-bashforth'\nsteps = 3\na = '3/11'", 0.1, 0.97310},
                 {descentOn("if(mod(n, 3) == 1, 2, sqrt(2))"), 0.1, 0.83859},
                 {restarted("nsm", 10), 0.01, 0.96805},
                 {restarted("nag-c", 25), 0.01, 0.95999}})
            QCOMPARE_NEAR(convergenceFor(run, convexity).rate.value_or(0), rate, 1e-5);
    }

    void provesConvergenceOnConvexFunctionsUpToTheKnownLimits() {
        for (const auto& [proved, beyond] : std::vector<std::pair<std::string, std::string>>{
                 {descentOn("1.999"), descentOn("2")},
                 {"method = 'heavy-ball'\nmomentum = 0.5\na = 2.49",
                  "method = 'heavy-ball'\nmomentum = 0.5\na = 2.5"},
                 {restarted("nsm", 11), restarted("nsm", 12)},
                 {descentOn("1 + 5/(n + 1)"), descentOn("1 + 5/(n + 1)^0.4")}}) {
            QCOMPARE(proved + answerFor(proved), proved + "yes");
            QVERIFY2(answerFor(beyond) != "yes", beyond.c_str());
        }
    }

    void findsTheLargestPower() {
        // Attouch, Chbani and Riahi (2019): the momentum 1 − c/n gives min(2c/3, 2).
        QCOMPARE(convergenceFor(nesterovWith("n/(n + 2)")).power, 1.33);
        QCOMPARE(convergenceFor(nesterovWith("n/(n + 3.1)")).power, 2.0);
        QCOMPARE(convergenceFor("method = 'fista'").power, 2.0);
        QCOMPARE(convergenceFor("method = 'fista'\na = 1.1").power, 1.99);
    }

    void everyKindOfCounterexampleFailsWhenItIsRun() {
        for (const auto& [run, convexity, kind] : std::vector<std::tuple<std::string, double, std::string>>{
                 {descentOn("2"), 0, "quadratic"},
                 {"method = 'nag-c'\na = 0.34", 0, "quadratic"},
                 {"method = 'gradient-descent'\nschedule = 'linear'", 0, "quadratic"},
                 {"method = 'heavy-ball'\nrestart = 'function'", 0.01, "quadratic"},
                 {"method = 'nsm'\na = 0.25", 0, "two-slopes"},
                 {"method = 'nu'", 0.01, "two-slopes"},
                 {"method = 'heavy-ball'\na = 2.28\nmomentum = 0.6", 0.01, "cycle"},
                 {"method = 'rule'\na = 2.28\nbefore = 'v = 0'\nrule = 'v = 0.6*v - a*grad(x); x = x + v'",
                  0.01, "cycle"}}) {
            const Study study = studyInClass(run, convexity);
            const Convergence found = convergenceIn(study, convexity);
            QVERIFY2(found.counterexample && witnessKey(found.counterexample->kind) == kind,
                     (run + found.reason).c_str());
            QVERIFY2(reallyFails(study, found, convexity), run.c_str());
        }
    }

    void heavyBallCyclesFromWhereItsProofEnds() {
        // Goujaud, Taylor and Dieuleveut (2023).
        const double edge = 1 / (9 + (4 * std::sqrt(5.0)));
        QCOMPARE(answerFor("method = 'heavy-ball'", 1.001 * edge), "yes");
        QCOMPARE(convergenceFor("method = 'heavy-ball'", 0.999 * edge).answer, Converges::No);
    }

    void theTheoremIsRecognisedFromTheRows() {
        const Convergence typed = convergenceFor(
            "method = 'custom'\na = 1e-6\nalpha = ['n/(n + 7)', '-1 - n/(n + 7)']\nbeta = ['0', '1']");
        QVERIFY(typed.answer == Converges::No && !typed.counterexample);
        QVERIFY_CONTAINS(typed.reason, "not refereed");
    }

    void givesNoAnswerThatItCannotBack() {
        const std::string withOutput =
            "method = 'rule'\nbefore = 'z = x'\noutput = 'z'\nrule = 'g = grad(x); x = x - a*g; z = ";
        for (const std::string& run :
             {// Growth that ends.
              descentOn("20/(n + 1)"), descentOn("300/(n + 1)"), descentOn("2 - 1/(n + 1)"),

              // Trouble that comes late, or ever more rarely.
              descentOn("if(n < 1e9, 1, 3)"), descentOn("1 + 1e-25*n"), descentOn("1 + 1/abs(n - 1e6)"),
              descentOn("1 + n*(floor(sqrt(n))^2 == n)"),
              descentOn("if(n > 2000, if(sqrt(n + 7) == floor(sqrt(n + 7)), 10^sqrt(n), 1), 1)"),
              // Trouble that is nearly lost in rounding.
              nesterovWith("(n/(n + 3) + 1e-14)"),
              std::string("method = 'custom'\na = 1\nalpha = ['-1 - 1e-13']\nbeta = ['1']"),
              withOutput + "x - (1 + 1e-6*n^2)*a*g'", withOutput + "1.001*z - 0.001*x'",
              std::string("method = 'nsm'\nrestart = 'gradient'"), std::string("method = 'ogm-g'"),
              std::string("method = 'adam'")}) {
            const Convergence found = convergenceFor(run);
            // Those with an output do fail, and that may be found.
            QVERIFY2(found.answer == Converges::Unknown ||
                         (run.starts_with(withOutput) && found.answer == Converges::No),
                     (run + found.reason).c_str());
        }
        QCOMPARE(convergenceFor("method = 'nsm'", mostConvexity).answer, Converges::Unknown);
        QCOMPARE(answerFor(withOutput + "x - a*g'"), "yes");
        QVERIFY(convergenceFor(descentOn("2 - 1e-15")).answer != Converges::No);
    }

    void atLeastFifteenBuiltInsGetAnAnswer() {
        for (const double convexity : {0.0, 0.01})
            QVERIFY(std::ranges::count_if(methodCatalogue(), [convexity](const MethodKind& kind) {
                        return !kind.typed &&
                               convergenceIn(studyInClass("method = '" + kind.key + "'", 0.01), convexity)
                                       .answer != Converges::Unknown;
                    }) >= 15);
    }

    void proofsAndCounterexamplesExcludeEachOtherForRandomMethods() {
        std::map<Converges, int> counts;
        QVERIFY(holds([&counts] {
            const double momentum = anyBetween(0, 0.95);
            const double older = anyIndex(2) == 0 ? 0 : anyBetween(-0.6, 0.2);
            const double convexity = std::array{0.0, 0.01, 0.2}[anyIndex(3)];
            const Study study =
                studyInClass("method = 'custom'\na = " + exactText(anyBetween(0.1, 3)) + "\nalpha = ['" +
                                 exactText(momentum) + "', '-1 - " + exactText(momentum) + "']\nbeta = ['" +
                                 exactText(older) + "', '1']",
                             convexity);
            const Convergence found = convergenceIn(study, convexity);
            ++counts[found.answer];
            const Task& task = Task::unwatched();
            const Method& method = study.runs[0]->plan()->method();
            const Limit limit = limitOf(method);
            if (found.counterexample) {
                RC_ASSERT(reallyFails(study, found, convexity));
                RC_ASSERT(convergenceOf(method, limit, {convexity, ConvergenceSpec::Effort::AnyProof}, task)
                              .answer != Converges::Yes);
            }
            if (found.answer != Converges::Yes)
                return;
            for (const double lambda : Interval{convexity, 1}.samples(23))
                RC_ASSERT(found.rate.value_or(1 + 1e-12) >=
                          rootModulus(limit.characteristic, -lambda * method.scale()));
            const proof::Tail tail = *proof::tailOf(method, limit, task);
            const proof::FailureSearch search{method, convexity, 100'000, task};
            RC_ASSERT(!proof::failingCycle(search, tail.rows.front(), false));
            RC_ASSERT(!proof::divergenceOn(search, 1, anyBetween(convexity, 1), 2000));
        }));
        QVERIFY(counts[Converges::Yes] > 20 && counts[Converges::No] > 20);
    }

    void theSlidersMarkIsTheEndOfTheProof() {
        const Study study = studyInClass("method = 'heavy-ball'\nmomentum = 0.9", 0);
        const auto reach = RunAnalyses(*study.runs[0]->plan(), 0, Task::unwatched()).provedReach(0);
        QCOMPARE_NEAR(reach.value_or(0), 0.7399 * 0.994, 0.7399 * 0.006);
    }
};

STEPSCOPE_TEST(ConvergenceTest)
#include "convergence_test.moc"
