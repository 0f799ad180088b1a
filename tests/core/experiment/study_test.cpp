#include "core/data/data_source.h"
#include "core/experiment/edits.h"
#include "core/objective/linear_model.h"
#include "core/storage/experiment_file.h"
#include "tests/support/core_support.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

const DataMatrix* matrixOf(const Study& study) {
    return &dynamic_cast<const LinearModel&>(study.problem->objective()).matrix();
}

/// Counts how often its constants are asked for.
struct Counting : Objective {
    mutable int asked = 0;

    [[nodiscard]] std::size_t dimension() const override { return 1; }
    double evaluate(std::span<const double> x, std::span<double> gradient) const override {
        return (gradient[0] = x[0]) * x[0] / 2;
    }
    [[nodiscard]] double smoothness(std::span<const double> /*start*/, const Task& /*task*/) const override {
        return ++asked;
    }
};

} // namespace

class StudyTest : public QObject {
    Q_OBJECT

private slots:
    void anEditRecomputesOnlyWhatItTouches() {
        DataSource data;
        Experiment experiment = parseExperiment("[objective]\nkind = 'log-sum-exp'\nrows = "
                                                "50\n[[run]]\nmethod = 'nsm'\n[[run]]\nmethod = 'nag-c'",
                                                "", {})
                                    .experiment;
        const auto after = [&](const Study& before, const Field& field, const Value& value) {
            setField(experiment, field, value);
            return prepareStudy(experiment, data, Task::unwatched(), before);
        };
        const Study first = after({}, {Section::Run, 0, "name"}, "one");
        const Study second = after(first, {Section::Run, 1, "a"}, 0.01);
        QVERIFY(second.problem == first.problem && second.runs[0] == first.runs[0] &&
                second.runs[1] != first.runs[1]);
        QVERIFY(after(second, {Section::Run, 1, "hidden"}, true).runs == second.runs);
        const Study third = after(second, {Section::Objective, 0, "sigma"}, 3.0);
        QVERIFY(third.problem != second.problem && third.runs[0] != second.runs[0]);
        QCOMPARE(matrixOf(third), matrixOf(first));
        QVERIFY(matrixOf(after(third, {Section::Objective, 0, "seed"}, 2.0)) != matrixOf(first));
    }

    void computesLOnlyWhenItIsNeededAndOnce() {
        const auto objective = std::make_shared<Counting>();
        const Problem problem(objective);
        QCOMPARE(Plan({{"method", "heavy-ball"}, {"a", 0.5}, {"momentum", 0.1}}, problem).method().scale(),
                 0.5);
        QCOMPARE(objective->asked, 0);
        QCOMPARE(Plan({{"method", "nag-c"}}, problem).method().scale() +
                     Plan({{"method", "nsm"}}, problem).method().scale(),
                 1.25);
        QCOMPARE(objective->asked, 1);
    }

    void refusesWhatWillNotFitBeforeAllocating() {
        QVERIFY_CONTAINS(
            errorOf([] { problemOf("kind = 'log-sum-exp'\nrows = 1e9\ndimension = 1e5"); }).what(),
            "needs 400 TB of memory");
        QVERIFY_CONTAINS(errorOf([] { problemOf("kind = 'logistic'\nrows = 1e12"); }).what(),
                         "of memory, but only");
        std::string runs;
        for (std::size_t run = 0; run < mostRuns; ++run)
            runs += "[[run]]\nmethod = 'adams-bashforth'\nsteps = 6\na = " + std::to_string(run + 1) + "\n";
        QVERIFY_CONTAINS(errorOf([&] {
                             studyOf("[objective]\nkind = 'sum-of-squares'\ndimension = 1e8\n" + runs);
                         }).what(),
                         "test.toml:3: objective, dimension: recording 64 runs");
        QVERIFY_CONTAINS(errorOf([&] {
                             studyOf("[objective]\nkind = 'huber'\n" + runs + "[[run]]\nmethod = 'nsm'");
                         }).what(),
                         "at most 64 runs");
    }

    void runsKeepTheirColoursAndGetDistinctNames() {
        Experiment experiment{.runs = {{{"method", "nag-c"}}, {{"method", "nsm"}}}};
        QCOMPARE(duplicateRun(experiment, 0), 1U);
        QCOMPARE(experiment.runNames(), Texts({"NAG-c", "NAG-c 2", "NSM"}));
        removeRun(experiment, 0);
        QCOMPARE(experiment.runColour(1), 1);
        QCOMPARE(experiment.runColour(addRun(experiment)), 0);
    }

    void changingAChoiceDropsTheKeysItStrands() {
        Experiment experiment{
            .objective = {{"kind", "logistic"}, {"rows", 5.0}},
            .runs = {{{"method", "heavy-ball"}, {"momentum", 0.5}, {"a", 3.0}, {"restart", "function"}}}};
        setField(experiment, {Section::Run, 0, "method"}, "nag-c");
        QVERIFY(experiment.runs[0] == Settings({{"method", "nag-c"}, {"restart", "function"}}));
        setField(experiment, {Section::Objective, 0, "file"}, "data");
        setField(experiment, {Section::Objective, 0, "standardize"}, true);
        setField(experiment, {Section::Objective, 0, "file"}, std::nullopt);
        QVERIFY(experiment.objective == Settings({{"kind", "logistic"}}));
    }
};

STEPSCOPE_TEST(StudyTest)
#include "study_test.moc"
