#include "core/view/curves.h"
#include "core/view/method_card.h"
#include "tests/support/core_support.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

const std::string onSquares = "iterations = 100\n[objective]\nkind = 'sum-of-squares'\n";

std::string numbersOf(const Figure& figure, const std::optional<Box>& visible = std::nullopt) {
    std::string text;
    figure.writeNumbers([&text](std::string_view part) { text += part; }, visible, Task::unwatched());
    return text;
}

/// The experiment after the handle with this hint was dragged.
Experiment dragged(const Study& study, const std::string& view, const std::string& hint, Point to) {
    Experiment experiment = study.experiment;
    for (const Handle& handle : figureOf(study, view, true).handles)
        if (handle.hint.find(hint) != std::string::npos)
            handle.move(experiment, to);
    return experiment;
}

/// Part of the reason why the view does not apply to the runs of `everyViewDrawsOrSaysWhyNot`, or nothing if
/// it does.
std::string obstacleFor(const Study& study, const std::string& view) {
    const Settings& options = study.experiment.view;
    const Settings& objective = study.experiment.objective;
    const Settings& selected = study.experiment.runs[selectedRunOf(study.experiment)];
    const bool notConvex = objective.is("kind", "formula") || objective.is("kind", "spectrum");
    if (view == "schedule" && options.is("schedule.show", "lists"))
        return "No run is a rule with lists";
    if (view == "schedule" && options.is("schedule.show", "number"))
        return "No run is a rule that computes a number";
    if (view == "convergence" && options.is("convergence.y", "support"))
        return "counted only when";
    if (view == "worst-case" && notConvex)
        return "this objective is not convex";
    if (view == "roots" && selected.is("schedule", "silver") && !options.is("roots.at", "step"))
        return "has no limit";
    if (view == "sweep" && options.is("sweep.metric", "noise-gain") && selected.has("restart"))
        return "is not a linear method";
    if (view == "sweep" && selected.is("method", "bdf") && options.is("sweep.metric", "noise-gain"))
        return "implicit";
    if (view == "lyapunov" && options.is("lyapunov.show", "margins"))
        return selected.is("method", "nag-c") ? "" : "is not one";
    if (view == "lyapunov" && (objective.is("kind", "log-sum-exp") || objective.is("kind", "spectrum")))
        return "needs the minimiser x*, but f has no minimum";
    return "";
}

std::string cardText(const std::string& toml) {
    std::string text;
    for (const auto& verdict : methodCard(studyOf(toml), Task::unwatched()).verdicts)
        text += verdict.headline + ": " + verdict.sentence + " [" + verdict.view + "]\n";
    return text;
}

} // namespace

class ViewsTest : public QObject {
    Q_OBJECT

private slots:
    void everyViewDrawsOrSaysWhyNot_data() {
        QTest::addColumn<QString>("objective");
        for (const char* const keys :
             {"kind = 'hilbert'\ndimension = 20", "kind = 'huber'", "kind = 'cahn-hilliard'\npoints = 12",
              "kind = 'log-sum-exp'\nrows = 3\ndimension = 4", "kind = 'formula'\nf = 'sin(x)*y + y^4'",
              "kind = 'spectrum'\neigenvalues = [-1, 0, 2]", "kind = 'sum-of-squares'\nstart = 'zeros'",
              "kind = 'interpolated'\npoints = [1, 0]\ngradients = [0.5, 0]\nvalues = [0.3, 0]"})
            QTest::newRow(qPrintable(QString(keys).simplified())) << keys;
    }

    void everyViewDrawsOrSaysWhyNot() {
        QFETCH(const QString, objective);
        const std::string toml =
            "iterations = 30\n[objective]\n" + objective.toStdString() +
            "\n[[run]]\nmethod = 'nag-c'\nrestart = 'function'\n[[run]]\nmethod = "
            "'nsm'\na = '50/L'\n[[run]]\nmethod = 'bdf'\n"
            "[[run]]\nmethod = 'gradient-descent'\nschedule = 'silver'\na = "
            "'search'\n[view]\nsweep.cells = 4\nguarantee.n = 5\ntrade-off.n = 1\ncursor = 9";
        // Before the runs have started, and after they have ended.
        for (Study study : {studyOf(toml), finishedStudyOf(toml)}) {
            for (const ViewKind& kind : viewCatalogue()) {
                std::vector<std::pair<std::string, Value>> variants{{"title", "plain"}};
                for (const Parameter& option : kind.options)
                    for (const Choice& choice : option.choices)
                        variants.emplace_back(option.key, choice.key);
                for (std::size_t turn = 0; const auto& [key, value] : variants) {
                    study.experiment.view.set("selected", static_cast<double>(1 + (turn++ % 4)));
                    study.experiment.view.set(kind.key + "." + key, value);
                    // A count needs a term, and would hide what the later options do.
                    if (key == "x" && kind.key == "convergence")
                        study.experiment.view.set("convergence.y", "gradient");
                    // A bound on the gap at the start gives none on the distance.
                    if (key == "start" && kind.key == "guarantee")
                        study.experiment.view.set("guarantee.measure", "gradient");
                    const Figure figure = figureOf(study, kind.key, turn % 2 == 0);
                    const std::string which = kind.key + " with " + key + " = " + valueText(value);
                    const std::string expected = obstacleFor(study, kind.key);
                    QVERIFY2(
                        expected.empty() ? figure.obstacle.empty()
                                         : figure.obstacle.find(expected) != std::string::npos,
                        (which + ": \"" + figure.obstacle + "\" instead of \"" + expected + "\"").c_str());
                    if (!expected.empty())
                        continue;
                    for (const Axis& axis : {figure.x, figure.y})
                        QVERIFY2(!axis.title.empty() && std::isnormal(axis.range.width()) &&
                                     axis.range.width() > 0 && (!axis.logarithmic || axis.range.low > 0),
                                 which.c_str());
                    QVERIFY2(numbersOf(figure).starts_with("series,curve,"), which.c_str());
                }
            }
        }
    }

    void aViewThatSaysItIgnoresTheCursorOrProbeDoes() {
        const Study study = finishedStudyOf(
            onSquares + "[[run]]\nmethod = 'nag-c'\na = 'search'\n[view]\nsweep.cells = 4\nguarantee.n = 5");
        const auto looks = [](const Study& shown, const std::string& view) {
            const Figure figure = figureOf(shown, view, true);
            return numbersOf(figure) + figure.x.title + std::to_string(figure.guides.size());
        };
        for (const ViewKind& kind : viewCatalogue()) {
            Study moved = study;
            if (!kind.needs.cursor)
                moved.experiment.view.set("cursor", 7.0);
            if (!kind.needs.probe)
                moved.experiment.view.set("probe", Vector{-0.1, 0.3});
            QVERIFY2(looks(moved, kind.key) == looks(study, kind.key), kind.key.c_str());
            QCOMPARE(ViewStamp(moved, kind.key).input, ViewStamp(study, kind.key).input);
            moved.experiment.runs[0].set("name", "Other");
            QVERIFY(ViewStamp(moved, kind.key).input != ViewStamp(study, kind.key).input);
        }
    }

    void everyVerdictLinksToOptionsThatExist() {
        for (const char* const run :
             {"'nag-c'", "'nsm'\na = 9", "'nag-c'\nschedule = 'constant'", "'fista'\na = 1",
              "'heavy-ball'\nschedule = 'silver'", "'custom'\nalpha = [-2]\nbeta = [1]"}) {
            for (const char* const objective :
                 {"kind = 'huber'", "kind = 'spectrum'\neigenvalues = [-1, 1]"}) {
                const Study study =
                    studyOf(std::string("[objective]\n") + objective + "\n[[run]]\nmethod = " + run);
                for (const Verdict& verdict : methodCard(study, Task::unwatched()).verdicts)
                    QVERIFY_THROWS_NO_EXCEPTION(
                        checkSettings(viewKindOf(verdict.view).options, verdict.options));
            }
        }
    }

    void aDivergingRunIsLabelledAndLeavesTheAxesUseful() {
        const Figure figure =
            figureOf(finishedStudyOf(onSquares + "[[run]]\nmethod = 'nag-c'\n[[run]]\nmethod = 'nsm'\na = 5"),
                     "convergence");
        QVERIFY_CONTAINS(seriesNamed(figure, "NSM").legend, "diverged at");
        QVERIFY(figure.y.range.high < 1e6 && figure.y.range.low < 1e-12);
        QCOMPARE(figure.x.range.high, 100.0);
    }

    void zeroOnALogAxisIsAFloorButTrueInTheCsv() {
        const Figure figure = figureOf(
            finishedStudyOf("iterations = 3\n[objective]\nkind = 'spectrum'\neigenvalues = "
                            "[2]\n[[run]]\nmethod = 'gradient-descent'\n[view]\nconvergence.bound = false"),
            "convergence");
        QVERIFY_CONTAINS(figure.guides.at(0).legend, "floor");
        for (const Point& point : figure.series[0].points)
            QVERIFY(figure.y.range.contains(point.y));
        QCOMPARE(
            numbersOf(figure, Box{{0, 1}, {}}),
            "series,curve,iteration,gap,restarted\nGradient descent,1,0,1,0\nGradient descent,1,1,0,0\n");
    }

    void noPositiveValueIsLiftedToAFloor() {
        // The second run lands on the minimiser but for rounding, and the first goes to and fro.
        const Study study = finishedStudyOf(
            "iterations = 9\n[objective]\nkind = 'spectrum'\neigenvalues = [1]\n[[run]]\nmethod = "
            "'gradient-descent'\na = 2\n[[run]]\nmethod = 'gradient-descent'\na = 0.999999999999999");
        const Figure figure = figureOf(study, "convergence");
        for (std::size_t run = 0; run < 2; ++run)
            for (const auto& [iteration, gap] : figure.series[run].points)
                QVERIFY(gap == valuesOf(*study.runs[run])[static_cast<std::size_t>(iteration)]);
        QVERIFY(figure.guides.empty() && figure.y.range.low > 1e-3);
        QVERIFY_CONTAINS(figure.series[1].legend, "(falls to ");
    }

    void aRunFarBelowTheGivenMinimumIsNotCalledRounding() {
        const Figure figure =
            figureOf(finishedStudyOf(onSquares + "minimum = 0.5\n[[run]]\nmethod = 'nag-c'"), "convergence");
        QCOMPARE(figure.guides.at(0).legend, "floor: at or below f*, down to -0.5");
    }

    void everyCursorMarkLiesOnItsCurve() {
        const Study study = finishedStudyOf(
            onSquares + "[[run]]\nmethod = 'nag-c'\n[[run]]\nmethod = 'nsm'\n[view]\ncursor = 28");
        Vector marks;
        for (const Series& series : figureOf(study, "convergence", true).series)
            if (series.pen.marker == Marker::Dot)
                marks.push_back(series.points.at(0).y);
        QCOMPARE(marks, Vector({valuesOf(*study.runs[0])[28], valuesOf(*study.runs[1])[28]}));
    }

    void restartsAtRoundingLevelAreNotMarked() {
        const Study study = finishedStudyOf("[objective]\nkind = 'nesterov-worst'\ndimension = "
                                            "9\n[[run]]\nmethod = 'nsm'\nrestart = 'gradient'");
        Interval marked;
        for (const Series& series : figureOf(study, "convergence").series)
            for (const Point& point : series.points)
                if (series.pen.marker == Marker::Ring)
                    marked.include(point.y);
        QVERIFY(marked.high > 1e-6 && marked.low > 1e-15);
    }

    void restartMarksCanBeSwitchedOff() {
        const std::string toml = onSquares + "[[run]]\nmethod = 'nsm'\nrestart = 'function'\n";
        const Figure marked = figureOf(finishedStudyOf(toml), "convergence");
        const Figure plain =
            figureOf(finishedStudyOf(toml + "[view]\nconvergence.restarts = false"), "convergence");
        const auto showsRings = [](const Series& series) {
            return series.pen.marker == Marker::Ring && !(series.points.empty() && series.legend.empty());
        };
        QCOMPARE(std::ranges::count_if(marked.series, showsRings), 2);
        QCOMPARE(std::ranges::count_if(plain.series, showsRings), 0);
        QCOMPARE(numbersOf(plain), numbersOf(marked));
    }

    void stopStartsNoLongSearchForEigenvalues_data() {
        QTest::addColumn<QString>("view");
        for (const char* const view : {"spectrum", "root-modulus", "stability"})
            QTest::newRow(view) << view;
    }

    void stopStartsNoLongSearchForEigenvalues() {
        QFETCH(const QString, view);
        const Study study = studyOf("[objective]\nkind = 'cahn-hilliard'\npoints = 300000\nL = 1\nminimum = "
                                    "'none'\n[[run]]\nmethod = 'nsm'");
        // A preview announces slow work. Cancelling there spares the test that work.
        const auto startsSlowWork = [&] {
            Task task;
            try {
                buildFigure(
                    {study, view.toStdString(), 400, 300, true, [&](const Figure&) { task.cancel(); }}, task);
            } catch (const Cancelled&) {
                return task.progress().stage == "Finding eigenvalues";
            }
            return false;
        };
        QVERIFY(startsSlowWork());
        study.runs[0]->markStopped();
        QVERIFY(!startsSlowWork());
    }

    void anUnstableVerdictAllowsForLessCurvature() {
        const std::string run = "[[run]]\nmethod = 'nag-c'\na = '1/L'";
        QVERIFY_CONTAINS(cardText("[objective]\nkind = 'huber'\n" + run), "may converge all the same");
        QCOMPARE(cardText(onSquares + run).find("may converge"), std::string::npos);
    }

    void withoutAMinimumFItselfIsShown() {
        const Figure figure = figureOf(
            finishedStudyOf(
                "[objective]\nkind = 'formula'\nf = 'x + exp(-y^2)'\nL = 1\n[[run]]\nmethod = 'nsm'"),
            "convergence");
        QCOMPARE(figure.y.title, "f");
        QVERIFY(!figure.y.logarithmic);
        QVERIFY_CONTAINS(joined(figure.notes, ""), "the search for f* gave up");
    }

    void drawsTheBoundAndTheExactFlow() {
        const Figure counted =
            figureOf(finishedStudyOf(onSquares +
                                     "[[run]]\nmethod = 'nag-c'\n[[run]]\nmethod = 'nag-c'\nname = 'Other'"),
                     "convergence");
        for (const auto& [i, bound] : seriesNamed(counted, "NAG-c bound").points)
            QCOMPARE(bound, 2 * 12 * 6 / ((i + 2) * (i + 2)));
        for (const auto& [i, bound] : seriesNamed(counted, "Other bound").points)
            QCOMPARE(bound, 2 * 12 * 6 / ((i + 1) * (i + 3)));
        const Figure timed =
            figureOf(finishedStudyOf(onSquares +
                                     "[[run]]\nmethod = 'gradient-descent'\n[view]\nconvergence.x = 'time'"),
                     "convergence");
        for (const auto& [time, gap] : seriesNamed(timed, "gradient flow").points) {
            double exact = 0;
            for (int i = 1; i <= 6; ++i)
                exact += i * std::exp(-4 * i * time);
            QCOMPARE(gap, exact);
        }
    }

    void theCursorDrivesTheStepAfterRestartsToo() {
        const Study study =
            finishedStudyOf(onSquares + "[[run]]\nmethod = 'nsm'\nrestart = 'function'\n[view]\ncursor = 40");
        const double n = study.runs[0]->trace().rows().n[40];
        QVERIFY(n > 0 && n < 20);
        const Figure figure = figureOf(study, "root-modulus");
        QCOMPARE(seriesNamed(figure, "NSM at the eigenvalues").points.at(1).y, n / (n + 3));
    }

    void theErrorSplitsByEigenvalue() {
        const Figure figure = figureOf(
            finishedStudyOf(onSquares + "[[run]]\nmethod = 'gradient-descent'\na = 0.05\n[view]\ncursor = 3"),
            "spectrum");
        const Path& points = seriesNamed(figure, "Gradient descent").points;
        QCOMPARE(points.size(), 6U);
        for (const auto& [lambda, error] : points)
            QCOMPARE(error, std::pow(1 - 0.05 * lambda, 3));
    }

    void handlesEditTheExperiment() {
        const Study study =
            finishedStudyOf(onSquares + "[[run]]\nmethod = 'vlm-family'\n[view]\nprobe = [-0.2, 0]");
        QCOMPARE(dragged(study, "stability", "top eigenvalue", {-0.3, 0.1}).runs[0].number("a"), 0.025);
        QCOMPARE(dragged(study, "stability", "set φ", {-0.25, 0}).runs[0].number("phi"), 10.0);
        QCOMPARE(*dragged(study, "stability", "probe", {-0.1, 0.2}).view.get<Vector>("probe"),
                 Vector({-0.1, 0.2}));
        QCOMPARE(*dragged(study, "trajectory", "start", {0.5, -2}).objective.get<Vector>("start"),
                 Vector({0.5, -2, 1, 1, 1, 1}));
        QVERIFY(dragged(study, "family", "Drag", {3, 10}).runs[0] ==
                Settings({{"method", "vlm-family"}, {"r", 3.0}, {"phi", 10.0}, {"a", "0.2/L"}}));
    }

    void aSweepHasASensibleDefault() {
        const auto axesFor = [](const std::string& run) {
            const Figure figure =
                figureOf(studyOf(onSquares + "[[run]]\n" + run + "\n[view]\nsweep.cells = 3"), "sweep");
            return figure.x.column + " " + figure.y.column;
        };
        QCOMPARE(axesFor("method = 'heavy-ball'"), "a momentum");
        QCOMPARE(axesFor("method = 'vlm-family'"), "r phi");
        QCOMPARE(axesFor("method = 'nag-c'"), "a gap");
        QCOMPARE(axesFor("method = 'custom'\nalpha = ['q', '-1-q']\nbeta = [0, 1]\nparameters = { q = 0.5 }"),
                 "a q");
    }

    void thinningKeepsEverySpike() {
        Vector values(1'000'000, 1.0);
        values[123'457] = 9;
        values[876'543] = 1e-9;
        for (const bool logarithmic : {false, true}) {
            const Path path =
                thinned({nullptr, values.data(), values.size()}, {1, 999'999}, logarithmic, 500);
            QVERIFY(path.size() <= 1004 && path.back().x == 999'999);
            QCOMPARE(std::ranges::count(path, Point{123'457, 9}) +
                         std::ranges::count(path, Point{876'543, 1e-9}),
                     2);
        }
    }

    void theCardExplainsInSentences() {
        const std::string raised = cardText(onSquares + "[[run]]\nmethod = 'nag-c'\na = '1.5/(4*L)'");
        QVERIFY_CONTAINS(raised, "Unstable in the limit: as n → ∞ without restart, λa reaches 0.375, beyond "
                                 "the allowed 0.333. At λ = L, each step multiplies the error by 1.366.");
        QVERIFY(raised.starts_with(
            "Unsafe on quadratics: the error along λ = 12 passes 1,000 times its start at iteration "));
        QVERIFY(
            cardText("[objective]\nkind = 'spectrum'\n[[run]]\nmethod = 'heavy-ball'\nrestart = 'function'")
                .starts_with("Unsafe on quadratics: the error along λ = 1 is 3.71 times its start at "
                             "iteration 4, and each restart can repeat that. Keep a below 2."));
        QVERIFY_CONTAINS(cardText(onSquares + "[[run]]\nmethod = 'nsm'"), "It has order 1 on its own clock");
        QVERIFY_CONTAINS(raised,
                         "Lyapunov condition 4 fails at n = 0. All four hold up to a = 0.0208. [lyapunov]");
        QVERIFY_CONTAINS(cardText(onSquares + "[[run]]\nmethod = 'heavy-ball'\nmomentum = 0.9\na = 0.1"),
                         "order 1 on steps 10 times as long, h = 1,");
        QVERIFY_CONTAINS(cardText(onSquares + "[[run]]\nmethod = 'nag-c'\nschedule = 'exponential'"),
                         "grow without bound");
        QVERIFY_CONTAINS(cardText(onSquares + "[[run]]\nmethod = 'nag-c'\nschedule = 'constant'"),
                         "Cannot move");
        QVERIFY_CONTAINS(cardText("[objective]\nkind = 'formula'\nf = 'cos(x)'\n[[run]]\nmethod = 'nag-c'"),
                         "f is not convex: the certificate and the worst case do not apply");
    }
};

STEPSCOPE_TEST(ViewsTest)
#include "views_test.moc"
