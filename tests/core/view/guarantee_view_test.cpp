#include "core/storage/experiment_file.h"
#include "core/view/method_card.h"
#include "tests/support/core_support.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

const std::string onHuber = "[objective]\nkind = 'huber'\n[[run]]\n";

std::vector<Verdict> guaranteesOf(const std::string& toml) {
    return guaranteeVerdicts(studyOf(toml), Task::unwatched());
}

std::string lineOf(const Verdict& verdict) {
    return verdict.headline + ": " + verdict.sentence.substr(0, verdict.sentence.find(" R is"));
}

} // namespace

class GuaranteeViewTest : public QObject {
    Q_OBJECT

private slots:
    void theCardSaysWhatHoldsAndForHowLong() {
        const auto both = guaranteesOf(onHuber + "method = 'nag-c'\n[[run]]\nmethod = 'nsm'");
        QCOMPARE(lineOf(both.at(0)),
                 "On any convex f: at most 0.0037 LR² after 20 iterations, 1.9 times the best possible.");
        QCOMPARE(both[0].tone, Verdict::Tone::Good);
        QCOMPARE(lineOf(both.at(1)), "NSM can fail on convex f: up to 61 LR² after 20 iterations.");
        QCOMPARE(guaranteesOf(onHuber + "method = 'nsm'")[0].tone, Verdict::Tone::Bad);
        // This one fails from about 50 iterations on.
        const Verdict early = guaranteesOf(onHuber + "method = 'nsm'\na = 0.5")[0];
        QCOMPARE(early.tone, Verdict::Tone::Neutral);
        QVERIFY_CONTAINS(early.sentence, "Later ones may be worse");
        QVERIFY_CONTAINS(guaranteesOf(onHuber + "method = 'ogm-last-step'")[0].sentence,
                         "within 1 % of the best");
        // 1/82 = 0.0122 must not be rounded down.
        QVERIFY_CONTAINS(guaranteesOf(onHuber + "method = 'gradient-descent'")[0].sentence,
                         "at most 0.013 LR²");
        QCOMPARE(lineOf(guaranteesOf(
                     "iterations = 10\n[objective]\nkind = 'spectrum'\n[[run]]\nmethod = 'heavy-ball'")[0]),
                 "Can fail on f with this L and m: up to 510 LR² after 10 iterations.");
    }

    void theCardSaysWhyThereIsNoAnswer() {
        for (const auto& [run, reason] :
             {std::pair("method = 'nsm'\nrestart = 'gradient'", "restarts"),
              {"method = 'custom'\na = 1\nalpha = [-1]\nbeta = [2, -1]", "implicit"},
              {"method = 'custom'\na = 1\nalpha = [-0.5]\nbeta = [1]", "order is below 0"}}) {
            const Verdict verdict = guaranteesOf(onHuber + run)[0];
            QVERIFY_CONTAINS(verdict.sentence, reason);
            QVERIFY(!verdict.edit);
        }
    }

    void everyRunStaysTheSameMethodOnAWorstFunction() {
        const Study study = finishedStudyOf(
            "iterations = 8\n[objective]\nkind = 'sum-of-squares'\n[[run]]\nmethod = 'heavy-ball'\n"
            "[[run]]\nmethod = 'nsm'\na = 'search'\nsearch_range = [0.01, 0.05]\n[[run]]\nmethod = "
            "'nag-sc'\na = '0.1/m'\n[[run]]\nmethod = 'nag-c'\n[view]\nguarantee.n = 8");
        const Figure figure = figureOf(study, "guarantee", true);
        const Point worst = seriesNamed(figure, "Heavy ball").points.at(5);
        Experiment experiment = study.experiment;
        figure.pick(experiment, {worst.x, worst.y * 1e3});
        QVERIFY(experiment == study.experiment);
        figure.pick(experiment, worst);
        const Study reopened = finishedStudyOf(experimentText(experiment, {}));
        QCOMPARE(reopened.options().iterations, 6U);
        QCOMPARE_NEAR(valuesOf(*reopened.runs[0]).back() / worst.y, 1, 1e-3);
        for (std::size_t run = 0; run < study.runs.size(); ++run)
            QCOMPARE(reopened.runs[run]->plan()->settings().fingerprint(),
                     study.runs[run]->plan()->settings().without({"search_range"}).fingerprint());
        QVERIFY(!experiment.runs[3].has("a"));
    }

    void theViewHasTheFloorTheQuadraticsAndASlope() {
        const Figure figure =
            figureOf(studyOf("[objective]\nkind = 'sum-of-squares'\n[[run]]\nmethod = "
                             "'gradient-descent'\n[[run]]\nmethod = 'adam'\n[view]\nguarantee.n = 10"),
                     "guarantee");
        const Series& curve = seriesNamed(figure, "Gradient descent");
        QCOMPARE_NEAR(curve.points.at(9).y, 12.0 / 42, 1e-6);
        QCOMPARE(curve.legend, "Gradient descent, slope −0.93");
        QCOMPARE_NEAR(seriesNamed(figure, "floor").points.at(9).y, 12 / 159.0716, 1e-7);
        QCOMPARE_NEAR(seriesNamed(figure, "Gradient descent on quadratics").points.at(0).y, 12 * 2.0 / 27,
                      1e-9);
        QVERIFY_CONTAINS(joined(figure.notes, " "), "evidence, not proof");
        QVERIFY_CONTAINS(joined(figure.notes, " "), "Adam");
        QVERIFY_CONTAINS(errorOf([] { checkViewSettings({{"guarantee.n", 201.0}}); }).what(), "at most 200");
    }

    void aRemnantOfRoundingDoesNotStretchTheConvergenceAxis() {
        const Study study = finishedStudyOf("iterations = 5\n[objective]\nkind = 'spectrum'\neigenvalues = "
                                            "[49]\n[[run]]\nmethod = 'gradient-descent'");
        QVERIFY(valuesOf(*study.runs[0]).at(1) > 0);
        QVERIFY(figureOf(study, "convergence").y.range.low > 1);
    }
};

STEPSCOPE_TEST(GuaranteeViewTest)
#include "guarantee_view_test.moc"
