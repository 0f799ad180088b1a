#include "core/experiment/run_analyses.h"
#include "core/view/method_card.h"
#include "tests/support/core_support.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

Study studyWithRun(const std::string& keys) {
    return studyOf("iterations = 30\n[objective]\nkind = 'spectrum'\neigenvalues = [0.01, 1]\n[[run]]\n" +
                   keys);
}

} // namespace

class CapabilitiesTest : public QObject {
    Q_OBJECT

private slots:
    void eachIsThereOrHasAReason() {
        // A letter for each of run, linear, multistep form and far rows.
        for (const auto& [keys, expected] : std::vector<std::pair<std::string, std::string>>{
                 {"method = 'nsm'", "rlmf"},
                 {"method = 'bdf'", "rlmf"},
                 {"method = 'flow'", "r---"},
                 {"method = 'armijo'", "r---"},
                 {"method = 'adam'", "r---"},
                 {"method = 'l-bfgs'", "r---"},
                 {"method = 'chambolle-dossal'", "rlmf"},
                 {"method = 'rule'\nbefore = 't = 1'\nrule = 't = sqrt(t + 1); x = x - a/t*grad(x)'", "rlm-"},
                 {"method = 'lookahead'\nk = 12", "rl--"}}) {
            const Study study = studyWithRun(keys);
            const Capabilities& can = capabilitiesOf(study.runs[0]->plan()->method());
            const auto letter = [](const auto& capability, char present) {
                return static_cast<bool>(capability) == capability.whyNot().empty()
                           ? (capability ? present : '-')
                           : '?';
            };
            QCOMPARE(keys + std::string({letter(can.run, 'r'), letter(can.linear, 'l'), letter(can.rows, 'm'),
                                         letter(can.limit, 'f')}),
                     keys + expected);
        }
    }

    void anAbsentAnalysisCannotBeReached() {
        const Study study = studyWithRun("method = 'adam'");
        const auto plan = study.runs[0]->plan();
        const RunAnalyses analyses(*plan, 30, Task::unwatched());
        QVERIFY_THROWS_EXCEPTION(DoesNotApply, std::ignore = analyses.linear()->outlook(1));
        const Report& report = plan->report(*study.problem, Task::unwatched());
        QVERIFY(!report.limit.exists() && report.zeroStability == ZeroStability::Undecided);
    }

    void aScheduleThatIsNeverReadChangesNothingAndIsPointedOut() {
        const std::string schedule = "\nschedule = 'exponential'\nratio = 1.5";
        int ignoring = 0;
        for (const MethodKind& kind : methodCatalogue()) {
            if (kind.typed || !kind.ignoresSchedule)
                continue;
            const std::string method = "method = '" + kind.key + "'";
            const Study plain = studyWithRun(method);
            const Study scheduled = studyWithRun(method + schedule);
            executeStudy(plain, Task::unwatched());
            executeStudy(scheduled, Task::unwatched());
            const bool same = valuesOf(*plain.runs[0]) == valuesOf(*scheduled.runs[0]);
            QVERIFY(plain.runNotices().empty());
            QCOMPARE(joined(scheduled.runNotices(), "").find("schedule has no effect") != std::string::npos,
                     same);
            QCOMPARE(std::ranges::count(methodCard(scheduled, Task::unwatched()).verdicts,
                                        "Schedule not used", &Verdict::headline),
                     same ? 1 : 0);
            ignoring += same ? 1 : 0;
        }
        QVERIFY(ignoring >= 8);
    }

    void nothingIsGreenOnALocalL() {
        const MethodCard card =
            methodCard(finishedStudyOf("iterations = 20\n[objective]\nkind = 'formula'\nf = "
                                       "'sqrt(1+x^2)'\nstart = [3]\n[[run]]\nmethod = 'gradient-descent'"),
                       Task::unwatched());
        QCOMPARE(card.here, Here::Rises);
        QCOMPARE(std::ranges::count(card.verdicts, "L is local", &Verdict::headline), 1);
        QCOMPARE(std::ranges::count(card.verdicts, Verdict::Tone::Good, &Verdict::tone), 0);
    }

    void aShareThatIsKeptCannotExceedTheWhole() {
        for (const std::string keys : {"'adam'\nbeta1 = 9", "'adam'\nbeta2 = 1", "'rmsprop'\ndecay = 1.5"})
            QVERIFY_CONTAINS(studyWithRun("method = " + keys).runs[0]->whyLeftOut(),
                             keys.starts_with("'adam'") ? "less than 1" : "at most 1");
        QVERIFY(studyWithRun("method = 'adam'\nbeta1 = 'N/N'").runs[0]->leftOut());
        QVERIFY(!studyWithRun("method = 'rmsprop'\ndecay = 1").runs[0]->leftOut());
    }

    void aBuiltInRuleRunsAtItsEdgeOrBlamesItsNumber() {
        // Without damping, two stages multiply x by T₂(1 − aλ/4), which is −1/2 for aλ = 2.
        const Study study =
            finishedStudyOf("iterations = 2\n[objective]\nkind = 'formula'\nf = 'x^2/2'\nstart = [1]\n"
                            "[[run]]\nmethod = 'rkc'\nstages = 2\ndamping = 0\na = 2");
        QCOMPARE_NEAR(valuesOf(*study.runs[0]).back(), 0.125, 1e-15);
        QCOMPARE(errorOf([] { studyWithRun("method = 'rkc'\ndamping = 1e300"); }).field().key, "damping");
    }
};

STEPSCOPE_TEST(CapabilitiesTest)
#include "capabilities_test.moc"
