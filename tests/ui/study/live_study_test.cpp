#include "core/experiment/edits.h"
#include "core/storage/experiment_file.h"
#include "tests/support/core_support.h"
#include "ui/study/workspace.h"

#include <QSignalSpy>

using namespace stepscope;
using namespace stepscope::test;
using namespace stepscope::ui;

// Named, since the lambdas of the test hold on to its types.
namespace live_study_test {

using Sync = LiveStudy::Sync;
using State = LiveStudy::State;

const std::string quick =
    "[objective]\nkind = 'sum-of-squares'\n[[run]]\nmethod = 'nag-c'\n[[run]]\nmethod = 'nsm'";
/// Minutes of work, so it is still running whenever a test looks.
const std::string endless =
    "iterations = 10000000\n[objective]\nkind = 'huber'\ndimension = 50000\n[[run]]\nmethod = 'nsm'";

Experiment experimentOf(const std::string& toml) {
    return parseExperiment(toml, "test", {}).experiment;
}

struct Bench : Workspace {
    explicit Bench(const std::string& toml) : Workspace(experimentOf(toml)) {}

    void waitUntil(const std::function<bool()>& condition) {
        while (!condition())
            if (!QSignalSpy(&studies, &LiveStudy::statusChanged).wait(60'000))
                throw std::runtime_error("waited in vain");
    }
    void settle() {
        waitUntil([this] { return studies.state() == State::Idle && !studies.settling(); });
    }
    void set(const Field& field, const Value& value) {
        document.edit("edit", [&](Experiment& experiment) { setField(experiment, field, value); });
    }
    void setScale(const Value& scale) { set({Section::Run, 0, "a"}, scale); }
    [[nodiscard]] double shownScale() const { return studies.study().runs[0]->plan()->method().scale(); }
};

} // namespace live_study_test

using namespace live_study_test;

class LiveStudyTest : public QObject {
    Q_OBJECT

private slots:
    void anEditRunsOnlyWhatItTouches() {
        Bench bench(quick);
        QCOMPARE(bench.studies.sync(), Sync::Preparing);
        bench.settle();
        QCOMPARE(bench.studies.sync(), Sync::Current);
        QVERIFY_CONTAINS(bench.studies.facts().summary(), "L = 12");
        const std::vector<RecordPointer> before = bench.studies.study().runs;
        bench.set({Section::Run, 1, "name"}, "Other");
        QCOMPARE(bench.studies.sync(), Sync::Current);
        QCOMPARE(bench.studies.study().experiment.runNames()[1], "Other");
        for (const double scale : {0.001, 0.002, 0.003})
            bench.setScale(scale);
        QCOMPARE(bench.studies.sync(), Sync::Preparing);
        bench.settle();
        QCOMPARE(bench.shownScale(), 0.003);
        QVERIFY(bench.studies.study().runs[1] == before[1]);
    }

    void anErrorKeepsTheLastGoodStudyUntilItIsTakenBack() {
        Bench bench(quick);
        bench.settle();
        const RecordPointer good = bench.studies.study().runs[0];
        bench.setScale("1/q");
        bench.settle();
        QCOMPARE(bench.studies.sync(), Sync::Refused);
        QCOMPARE(bench.studies.failure().value().input.value().field().key, "a");
        bench.document.setView("cursor", 5.0);
        QCOMPARE(bench.studies.sync(), Sync::Refused);
        QVERIFY(bench.studies.study().experiment.view.has("cursor"));
        bench.document.undoStack().undo();
        QCOMPARE(bench.studies.sync(), Sync::Current);
        QVERIFY(!bench.studies.failure() && bench.studies.study().runs[0] == good);
    }

    void withLiveOffEditsAreCheckedAndHeld() {
        Bench bench(quick);
        bench.studies.setLive(false);
        // The first study is still on its way, and this does not call it off.
        bench.setScale(0.001);
        bench.settle();
        QCOMPARE(bench.studies.sync(), Sync::Held);
        QCOMPARE(bench.shownScale(), 1.0 / 48);
        bench.setScale(-1.0);
        QCOMPARE(bench.studies.sync(), Sync::Refused);
        bench.setScale(0.002);
        bench.studies.run();
        bench.settle();
        QCOMPARE(bench.shownScale(), 0.002);
        bench.setScale(0.003);
        bench.studies.setLive(true);
        bench.settle();
        QCOMPARE(bench.shownScale(), 0.003);
        QCOMPARE(bench.studies.sync(), Sync::Current);
    }

    void stoppingAPreparationHoldsTheEdit() {
        Bench bench(quick);
        bench.settle();
        bench.setScale(0.001);
        bench.studies.stop();
        QCOMPARE(bench.studies.sync(), Sync::Held);
        QVERIFY(bench.studies.outdated());
        bench.studies.run();
        bench.settle();
        QCOMPARE(bench.shownScale(), 0.001);
    }

    void pausesResumesStopsAndRunsAgain() {
        Bench bench(endless);
        bench.waitUntil([&] { return bench.studies.state() == State::Running; });
        const RecordPointer first = bench.studies.study().runs[0];
        bench.studies.pause();
        QCOMPARE(bench.studies.state(), State::Paused);
        bench.studies.run();
        QCOMPARE(bench.studies.state(), State::Running);
        bench.studies.pause();
        bench.studies.stop();
        bench.settle();
        QVERIFY(first->status().ending == Ending::Cancelled && bench.studies.study().runs[0] == first);
        bench.studies.run();
        bench.waitUntil([&] { return bench.studies.state() == State::Running; });
        QVERIFY(bench.studies.study().runs[0] != first);
    }

    void runsGoOnIfTheNextObjectiveIsRefused() {
        Bench bench(endless);
        bench.waitUntil([&] { return bench.studies.state() == State::Running; });
        bench.set({Section::Objective, 0, "start"}, Vector{1, 2});
        bench.waitUntil([&] { return bench.studies.sync() == Sync::Refused; });
        const Trace& trace = bench.studies.study().runs[0]->trace();
        bench.waitUntil([&trace, size = trace.rows().size] { return trace.rows().size > size + 2; });
        QCOMPARE(bench.studies.state(), State::Running);
    }

    void anotherDocumentLeavesNothingOfTheLast() {
        Bench bench(endless);
        bench.waitUntil([&] { return bench.studies.state() == State::Running; });
        bench.document.replace(experimentOf(quick), {});
        QVERIFY(!bench.studies.study().problem && bench.studies.facts().summary().empty());
        bench.settle();
        QCOMPARE(bench.studies.study().problem->dimension(), 6U);
    }
};

STEPSCOPE_TEST(LiveStudyTest)
#include "live_study_test.moc"
