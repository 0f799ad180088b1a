#include "core/experiment/presets.h"
#include "core/storage/experiment_file.h"
#include "core/view/method_card.h"
#include "tests/support/core_support.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

Experiment threeRuns() {
    return studyOf("[objective]\nkind = 'hilbert'\n[[run]]\nmethod = 'nag-c'\na = 0.4\n[[run]]\nmethod = "
                   "'nsm'\n[[run]]\nmethod = 'gradient-descent'")
        .experiment;
}

/// Through the saved text, which must hold all that a choice has set up.
Study finishedAfterSaving(const Experiment& experiment) {
    return finishedStudyOf(experimentText(experiment, {}));
}

double gapAt(const Study& study, std::size_t run, std::size_t iteration) {
    return valuesOf(*study.runs[run]).at(iteration) - study.problem->minimum(Task::unwatched()).value().value;
}

std::string hereOf(const std::string& toml) {
    return methodCard(finishedStudyOf(toml), Task::unwatched()).hereText;
}

} // namespace

class HomeworkTest : public QObject {
    Q_OBJECT

private slots:
    void istaBringsASparseLassoOnWhichFistaIsAhead() {
        Experiment experiment = threeRuns();
        chooseField(experiment, {Section::Run, 0, "method"}, "fista");
        chooseField(experiment, {Section::Run, 1, "method"}, "ista");
        QCOMPARE(experiment.runNames().at(1), "ISTA");
        QVERIFY_CONTAINS(experiment.study.text("description"), "is now a lasso");
        const Study study = finishedAfterSaving(experiment);
        QVERIFY(gapAt(study, 0, 50) < gapAt(study, 1, 50) / 10);
        const Path entries = seriesNamed(figureOf(study, "solution"), "FISTA").points;
        QCOMPARE(entries.size(), 200U);
        const auto zeros = std::ranges::count(entries, 0.0, &Point::y);
        QVERIFY(zeros > 130 && zeros < 170);
    }

    void theSolutionIsThePointAtTheCursor() {
        const Study study =
            finishedStudyOf("[objective]\nkind = 'spectrum'\neigenvalues = [0.5, 1]\nstart = [8, "
                            "3]\n[[run]]\nmethod = 'gradient-descent'\n[view]\ncursor = 2");
        std::string csv;
        figureOf(study, "solution")
            .writeNumbers([&csv](std::string_view text) { csv += text; }, {}, Task::unwatched());
        QCOMPARE(csv, "series,curve,entry,x\nminimiser,1,1,0\nminimiser,1,2,0\nGradient "
                      "descent,1,1,2\nGradient descent,1,2,0\n");
    }

    void aDecayingStepGetsBelowTheFloorOfSgd() {
        for (const char* const kind : {"hilbert", "spectrum"}) {
            Experiment experiment = threeRuns();
            chooseField(experiment, {Section::Objective, 0, "kind"}, kind);
            chooseField(experiment, {Section::Run, 0, "method"}, "sgd");
            chooseField(experiment, {Section::Run, 1, "method"}, "sgd-decay");
            experiment.study.set("iterations", 2000.0);
            const Study study = finishedAfterSaving(experiment);
            QVERIFY2(gapAt(study, 1, 2000) < gapAt(study, 0, 2000) / 2, kind);
            QVERIFY2(gapAt(study, 0, 2000) < gapAt(study, 0, 0), kind);
        }
        const Vector values = valuesOf(
            *finishedStudyOf(
                 "iterations = 3\n[objective]\nkind = 'spectrum'\neigenvalues = [2]\n[[run]]\nmethod = "
                 "'gradient-descent'\na = 0.25\nschedule = 'decay'\nhalving = 1")
                 .runs[0]);
        QCOMPARE_NEAR(std::sqrt(values[3]), (1.0 / 2) * (3.0 / 4) * (5.0 / 6), 1e-15);
    }

    void noScheduleStartsByDiverging() {
        for (const char* const schedule : {"decay", "power", "exponential"}) {
            Experiment experiment = threeRuns();
            chooseField(experiment, {Section::Run, 2, "schedule"}, schedule);
            const Study study = finishedAfterSaving(experiment);
            QVERIFY2(gapAt(study, 2, 1000) < gapAt(study, 2, 0) / 100, schedule);
        }
    }

    void everyRunDescendsOnANewFunction() {
        std::vector<Experiment> experiments;
        const Parameters form = withPresets(objectiveParameters(threeRuns().objective));
        for (const Choice& choice : form.front().choices)
            if (choice.group.starts_with("Test functions"))
                chooseField(experiments.emplace_back(threeRuns()), {Section::Objective, 0, "kind"},
                            choice.key);
        QCOMPARE(experiments.size(), 6U);
        Texts formulas{"x - log(x)", "x^4 - 3*x^2 + x", "x1^2 + (x2 - x1^2)^2 + x3^4"};
        for (const Experiment& experiment : experiments)
            formulas.push_back(experiment.objective.text("f"));
        for (const std::string& formula : formulas) {
            Experiment& typed = experiments.emplace_back(threeRuns());
            chooseField(typed, {Section::Objective, 0, "kind"}, "formula");
            chooseField(typed, {Section::Objective, 0, "f"}, formula);
        }
        for (const Experiment& experiment : experiments) {
            const Study study = finishedAfterSaving(experiment);
            for (const RecordPointer& run : study.runs)
                QVERIFY2(run->status().ending != Ending::Diverged &&
                             valuesOf(*run).back() < valuesOf(*run).front(),
                         experiment.objective.text("f").c_str());
        }
        // A file without the new words keeps its start and its L.
        const auto saved = problemOf("kind = 'formula'\nf = 'x^4'");
        QCOMPARE(saved->start(), Vector{1});
        QCOMPARE_NEAR(saved->smoothness(Task::unwatched()), 12, 1e-9);
    }

    void hereTellsACycleFromABlowUpAndFromAnOvershoot() {
        const std::string parabola = "iterations = 60\n[objective]\nkind = 'spectrum'\neigenvalues = "
                                     "[1]\n[[run]]\nmethod = 'gradient-descent'\n";
        QCOMPARE(hereOf(parabola + "a = 2"), "Cycles. Its points repeat every 2 iterations.");
        QVERIFY(hereOf(parabola + "a = 2.001").starts_with("Diverging."));
        QVERIFY(hereOf(parabola + "a = 1.999").starts_with("Slow."));
        QVERIFY(hereOf(parabola + "a = 1e-30").starts_with("Not yet."));
        // The steep direction starts so near 0 that the gradient is still far below its start.
        QVERIFY(hereOf("iterations = 100\n[objective]\nkind = 'spectrum'\neigenvalues = [0.5, 1]\nstart = "
                       "[1, 1e-12]\n[[run]]\nmethod = 'gradient-descent'\na = 2.1")
                    .starts_with("Diverging."));
        // Polyak's heavy ball rises for about √(L/m)/2 iterations, and then converges.
        QVERIFY(hereOf("iterations = 30\n[objective]\nkind = 'spectrum'\neigenvalues = [1e-5, "
                       "1]\n[[run]]\nmethod = 'heavy-ball'")
                    .starts_with("Not yet."));
    }

    void showMeOpensTheCycleAndSaysWhereToLook() {
        const Study study = finishedStudyOf(
            "[objective]\nkind = 'spectrum'\neigenvalues = [1, 25]\n[[run]]\nmethod = 'heavy-ball'");
        Experiment experiment = study.experiment;
        alwaysAnswer(study, Task::unwatched()).verdict.edit(experiment);
        QVERIFY_CONTAINS(experiment.study.text("description"), "Heavy ball cycles. In Trajectory");
        QCOMPARE(Navigation(experiment.view).panes.at(1), "trajectory");
        QCOMPARE(methodCard(finishedAfterSaving(experiment), Task::unwatched()).here, Here::Cycles);
    }

    void aRunThatTouchesTheMinimumAndThenDivergesIsShownWhole() {
        Experiment experiment = threeRuns();
        experiment.view.set("selected", 2.0);
        alwaysAnswer(finishedAfterSaving(experiment), Task::unwatched()).verdict.edit(experiment);
        const Figure figure = figureOf(finishedAfterSaving(experiment), "convergence", true);
        QVERIFY(seriesNamed(figure, "NSM").legend.find("falls") == std::string::npos);
        QVERIFY(figure.y.range.contains(seriesNamed(figure, "NSM").points.at(10).y));
    }

    void aNoiseGainThatOverflowsIsSaidInWords() {
        const Study study = finishedStudyOf("noise = 1\n[objective]\nkind = 'spectrum'\n[[run]]\nmethod = "
                                            "'gradient-descent'\nschedule = 'power'");
        const auto answers = methodCard(study, Task::unwatched()).answers();
        const auto noise = std::ranges::find(answers, Verdict::Topic::Noise, &MethodCard::Answer::topic);
        QVERIFY(noise != answers.end());
        QCOMPARE(noise->text, "It can blow up on a quadratic.");
    }

    void onlyTheSelectedRegionIsShaded() {
        const Figure figure = figureOf(finishedAfterSaving(threeRuns()), "stability", true);
        QCOMPARE(std::ranges::count_if(figure.series, [](const Series& one) { return one.pen.fill > 0; }), 1);
        QCOMPARE(figure.series.front().pen.colour, 0);
        QCOMPARE(std::ranges::count(figure.series, "probe", &Series::name), 0);
    }
};

STEPSCOPE_TEST(HomeworkTest)
#include "homework_test.moc"
