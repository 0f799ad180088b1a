#include "core/data/data_source.h"
#include "tests/support/core_support.h"
#include "ui/export/animation_file.h"
#include "ui/support/atomic_file.h"

#include <QImageReader>
#include <QProcess>
#include <QXmlStreamReader>

#ifndef Q_OS_WIN
#include <csignal>
#include <sys/resource.h>
#endif

using namespace stepscope;
using namespace stepscope::test;
using namespace stepscope::ui;

namespace {

// Only Clang has __has_feature, and the sanitizer builds use Clang.
#ifdef __clang__
constexpr bool underThreadSanitizer = __has_feature(thread_sanitizer);
#else
constexpr bool underThreadSanitizer = false;
#endif

std::string exported(const Study& study, const std::string& view, const std::string& ending) {
    const Scratch scratch;
    renderFile(figureForExport(study, view, Task::unwatched()), Page(study.experiment.view),
               scratch.path("figure" + ending))(Task::unwatched());
    return contentsOf(scratch.path("figure" + ending));
}

const std::string onSquares = "[objective]\nkind = 'sum-of-squares'\n";

const char* obstacleToMatplotlib() {
    if (underThreadSanitizer)
        return "The thread sanitizer crashes when QProcess starts Python.";
    if (onWindows && QProcess::execute(pythonProgram(), {"-c", "import matplotlib"}) != 0)
        return "There is no matplotlib for Windows here.";
    return nullptr;
}

} // namespace

class ExportTest : public QObject {
    Q_OBJECT

private slots:
    void aLongLastTickLabelIsKept() {
        const Study study = finishedStudyOf("iterations = 100000\n" + onSquares + "[[run]]\nmethod = 'nsm'");
        QVERIFY_CONTAINS(exported(study, "convergence", ".svg"), ">100000</text>");
    }

    void usersTextStaysTextInSvgAndCsv() {
        const Study study = finishedStudyOf(
            onSquares +
            "[[run]]\nmethod = 'nsm'\nname = '=1+1'\n[[run]]\nmethod = 'fista'\nname = "
            "\"<b>&\\u0001\"\n[view]\nconvergence.title = '</text> & co'\nconvergence.x_label = 'my &x'");
        QXmlStreamReader svg(QByteArray::fromStdString(exported(study, "convergence", ".svg")));
        QStringList texts;
        while (!svg.atEnd())
            if (svg.readNext() == QXmlStreamReader::StartElement && svg.name() == u"text")
                texts.append(svg.readElementText().trimmed());
        QVERIFY2(!svg.hasError(), qPrintable(svg.errorString()));
        for (const char* const text : {"=1+1", "<b>&", "</text> & co", "my &x"})
            QVERIFY2(texts.contains(text), text);
        QVERIFY_CONTAINS(exported(study, "convergence", ".csv"), "\n'=1+1,1,0,21,0\n");
    }

    void sizesAreTheOnesAskedFor() {
        const Study study = finishedStudyOf(
            onSquares +
            "[[run]]\nmethod = 'nsm'\n[view.export]\nunit = 'in'\nwidth = 3.5\nheight = 2\ndpi = 100");
        const QImage image =
            QImage::fromData(QByteArray::fromStdString(exported(study, "stability", ".png")));
        QCOMPARE(image.size(), QSize(350, 200));
        QCOMPARE(image.dotsPerMeterX(), 3937);
        QCOMPARE(image.pixelColor(0, 0), QColor(Qt::white));
        const std::string pdf = exported(study, "stability", ".pdf");
        QVERIFY_CONTAINS(pdf, "/MediaBox [0 0 252.000000 144.000000]");
        // Real text, and no picture of the plot.
        QVERIFY(pdf.find("/ToUnicode") != std::string::npos &&
                pdf.find("/Subtype /Image") == std::string::npos);
        QVERIFY_CONTAINS(exported(study, "stability", ".svg"), "width=\"88.9mm\" height=\"50.8mm\"");
    }

    void aScriptRunsByItselfAndKeepsTextAsText() {
        if (const char* const obstacle = obstacleToMatplotlib())
            QSKIP(obstacle);
        const Scratch scratch;
        const Study study = finishedStudyOf("iterations = 30\n" + onSquares +
                                            "[[run]]\nmethod = 'nag-c'\nname = '_a $\\x$ \\n \"); exit(3) "
                                            "#'\n[view]\nsweep.cells = 5\nsweep.y "
                                            "= 'offset'\nstability.title = '$\\frac$ 50%'");
        for (const std::string view : {"stability", "sweep"}) {
            renderFile(figureForExport(study, view, Task::unwatched()), Page(study.experiment.view),
                       scratch.path(view + ".py"))(Task::unwatched());
            QProcess python;
            python.start(pythonProgram(), {"-W", "error::UserWarning", scratch.path(view + ".py").c_str(),
                                           scratch.path(view + ".svg").c_str()});
            QVERIFY2(python.waitForFinished(-1) && python.exitCode() == 0, python.readAllStandardError());
            QVERIFY(std::ranges::count(contentsOf(scratch.path(view + ".py")), '\n') < 100);
        }
        const std::string svg = contentsOf(scratch.path("stability.svg"));
        QVERIFY_CONTAINS(svg, "_a $\\x$ \\n \"); exit(3) #</text>");
        QVERIFY_CONTAINS(svg, ">$\\frac$ 50%</text>");
    }

    void panelsLineUpAndShareOneLegend() {
        const Study study = finishedStudyOf(
            onSquares +
            "[[run]]\nmethod = 'nsm'\na = 1\n[[run]]\nmethod = 'fista'\n[view]\npanes = ['convergence', "
            "'convergence', 'method', 'convergence']\nconvergence.x_label = 'k'\nconvergence-2.y = "
            "'gradient'\n"
            "convergence-3.y_scale = 'linear'\nexport.columns = 2");
        const PlatePointer plate = figureForExport(study, "all", Task::unwatched());
        QCOMPARE(plate->panels.size(), 3U);
        const Figure& second = *plate->panels[1];
        QCOMPARE(joined({second.title, second.x.title, second.y.column, plate->panels[0]->y.column}, " "),
                 "(b) k gradient_norm gap");
        QCOMPARE(std::ranges::count(plate->shared.series, "NSM", &Series::legend), 1);
        QVERIFY_CONTAINS(joined(plate->notes(), " "), "NSM (diverged at");
        const Page page(study.experiment.view);
        const PlateLayout layout(plate, page.style, page.canvas(), page.columns);
        const auto area = [&layout](std::size_t i) {
            return layout.sheets[i].frame.area.translated(layout.corners[i]);
        };
        QVERIFY(area(0).top() == area(1).top() && area(0).bottom() == area(1).bottom() &&
                area(0).right() < area(1).left());
        QVERIFY(area(0).left() == area(2).left() && area(0).right() == area(2).right() &&
                area(0).bottom() < area(2).top());
    }

    void aRunLooksTheSameInEachPanel() {
        const auto figureWith = [](const std::string& first, const std::string& second) {
            return figureOf(finishedStudyOf(onSquares + "[[run]]\nmethod = '" + first +
                                            "'\n[[run]]\nmethod = '" + second + "'"),
                            "convergence");
        };
        const Plate plate({figureWith("nsm", "ogm"), figureWith("fista", "nsm")});
        const auto lookIn = [&plate](std::size_t panel, std::size_t run) {
            return looksOf(*plate.panels[panel], PlotStyle::forExport(ExportStyle::Print, 36))[run];
        };
        QVERIFY(lookIn(0, 0).line == lookIn(1, 1).line && lookIn(0, 0).marker == lookIn(1, 1).marker);
        for (const std::size_t run : {0U, 1U})
            QVERIFY(lookIn(1, 0).colour != lookIn(0, run).colour &&
                    lookIn(1, 0).marker != lookIn(0, run).marker);
    }

    void mathematicsIsTypesetAndTheScriptRunsInANotebook() {
        if (const char* const obstacle = obstacleToMatplotlib())
            QSKIP(obstacle);
        const Study study = finishedStudyOf("iterations = 30\n" + onSquares +
                                            "[[run]]\nmethod = 'nsm'\nname = '$\\beta \\le "
                                            "\\sqrt{s}$'\n[view]\npanes = ['convergence', 'trajectory']\n"
                                            "export.font = 'serif'\nconvergence.y_label = "
                                            "'$\\frac12\\lVert\\bar x_k^\\star\\rVert \\text{ at most}$'");
        const std::string svg = exported(study, "all", ".svg");
        QVERIFY(svg.find(">𝛽</text>") != std::string::npos && svg.find('$') == std::string::npos);
        const Scratch scratch;
        renderFile(figureForExport(study, "all", Task::unwatched()), Page(study.experiment.view),
                   scratch.path("f.py"))(Task::unwatched());
        QProcess python;
        python.start(
            pythonProgram(),
            {"-c",
             "import sys; exec(open(sys.argv[1]).read()); fig.canvas.draw(); sys.exit(len(fig.axes) + 10)",
             scratch.path("f.py").c_str()});
        QVERIFY2(python.waitForFinished(-1) && python.exitCode() == 12, python.readAllStandardError());
    }

    void aScriptsNumbersNeverChangeUnderIt() {
        if (const char* const obstacle = obstacleToMatplotlib())
            QSKIP(obstacle);
        const Scratch scratch;
        const Study study = finishedStudyOf("iterations = 300\n" + onSquares + "[[run]]\nmethod = 'nag-c'");
        const auto exportScript = [&](const std::string& view) {
            renderFile(figureForExport(study, view, Task::unwatched()), Page(study.experiment.view),
                       scratch.path("fig.py"))(Task::unwatched());
        };
        exportScript("convergence");
        const std::string numbers = contentsOf(scratch.path("fig.data.csv"));
        std::filesystem::rename(scratch.path("fig.py"), scratch.path("kept.py"));
        exportScript("stability");
        exportScript("stability");
        QVERIFY(!numbers.empty() && contentsOf(scratch.path("fig.data.csv")) == numbers);
        QVERIFY_CONTAINS(contentsOf(scratch.path("fig.py")), "fig.data-2.csv");

        std::filesystem::rename(scratch.path("fig.data-2.csv"), scratch.path("fig.data.csv"));
        QProcess python;
        python.start(pythonProgram(), {scratch.path("kept.py").c_str(), scratch.path("kept.svg").c_str()});
        QVERIFY(python.waitForFinished(-1) && python.exitCode() == 1);
        QVERIFY_CONTAINS(python.readAllStandardError().toStdString(), "no longer holds");
    }

    void anAnimationLastsAsLongAsAsked() {
        const Scratch scratch;
        // 25 ms a frame is no whole number of hundredths, and browsers cannot show 12.5 ms.
        for (const int frames : {40, 80}) {
            const Study study = finishedStudyOf(
                "iterations = 99\n" + onSquares +
                "[[run]]\nmethod = 'nag-c'\n[view.animation]\nseconds = 1\npixels = 200\nframes = " +
                std::to_string(frames));
            DataSource data;
            renderAnimation(reelForExport(study, "convergence", data, Task::unwatched()),
                            scratch.path("a.gif"))(Task::unwatched());
            int milliseconds = 0;
            for (QImageReader reader(scratch.path("a.gif").c_str()); !reader.read().isNull();) {
                QVERIFY(reader.nextImageDelay() >= 20);
                milliseconds += reader.nextImageDelay();
            }
            QCOMPARE(milliseconds, 1000 + 1500); // With the pause at the end.
        }
    }

    void anAnimationHasFixedAxesAndItsFramesReadBack() {
        const Scratch scratch;
        const Study study = finishedStudyOf(
            "iterations = 40\n" + onSquares +
            "[[run]]\nmethod = 'nag-c'\n[view.animation]\nsweep = 'a'\nframes = 4\npixels = 300");
        DataSource data;
        const auto reel = reelForExport(study, "all", data, Task::unwatched());
        const std::vector<Scene>& scenes = reel->animation.scenes;
        QCOMPARE(scenes.back().heading, "step a = 0.03125");
        QVERIFY(scenes.back().card.always == Converges::No);
        const Figure& moduli = scenes.back().figures[1];
        QCOMPARE(seriesNamed(moduli, "NAG-c").points.front().x, 0.0);
        QVERIFY(scenes.front().figures[0].y.range == scenes.back().figures[0].y.range);
        for (const Scene* const scene : {&scenes.front(), &scenes.back()})
            QVERIFY(scene->figures[0].y.range.contains(seriesNamed(scene->figures[0], "NAG-c").points[10].y));
        renderAnimation(reel, scratch.path("a.gif"))(Task::unwatched());
        QImageReader reader(scratch.path("a.gif").c_str());
        QCOMPARE(reader.imageCount(), 4);
        const QImage first = reader.read();
        QVERIFY(first.width() == 300 && first.pixelColor(0, 0) == QColor(Qt::white) &&
                reader.read() != first);

        Task stopped;
        stopped.cancel();
        QVERIFY_THROWS_EXCEPTION(Cancelled, renderAnimation(reel, scratch.path("b.gif"))(stopped));
        QCOMPARE(std::distance(std::filesystem::directory_iterator(scratch.folder()), {}), 1);
    }

    void playbackGoesFromTheFirstIterationToTheLast() {
        DataSource data;
        const Study study = finishedStudyOf("iterations = 500\n" + onSquares +
                                            "[[run]]\nmethod = 'nsm'\n[view]\nanimation.frames = 9");
        const std::vector<Scene> scenes =
            animationOf({study, "root-modulus"}, data, Task::unwatched()).scenes;
        QCOMPARE(scenes.size(), 9U);
        QCOMPARE(scenes.front().heading + ", " + scenes.back().heading,
                 "iteration 0 of 500, iteration 500 of 500");
        QCOMPARE(scenes[3].figures[0].y.title, "root modulus");
    }

    void printTellsCurvesApartWithoutColour() {
        const Figure figure = figureOf(
            finishedStudyOf(onSquares +
                            "[[run]]\nmethod = 'nsm'\n[[run]]\nmethod = 'ogm'\n[[run]]\nmethod = 'nu'"),
            "convergence");
        const std::vector<Look> looks = looksOf(figure, PlotStyle::forExport(ExportStyle::Print, 36));
        for (const auto& [a, b] : {std::pair(0U, 1U), {0U, 2U}, {1U, 2U}})
            QVERIFY(looks[a].marker != looks[b].marker &&
                    looks[a].line.dashPattern() != looks[b].line.dashPattern());
    }

    void thePdfOfAMillionIterationsIsSmall() {
        const Study study =
            finishedStudyOf("iterations = 1000000\n[objective]\nkind = 'spectrum'\neigenvalues = [0.3]\nL = "
                            "1\n[[run]]\nmethod = 'nsm'\n[[run]]\nmethod = 'nu'");
        QCOMPARE(study.runs[0]->trace().rows().size, 1'000'001U);
        QVERIFY(exported(study, "convergence", ".pdf").size() < 1'000'000);
    }

    void aFullDiskLeavesTheOldFileWhole() {
#ifdef Q_OS_WIN
        QSKIP("Windows has no limit on the size of a file, with which to imitate a full disk.");
#else
        const Scratch scratch;
        const auto path = scratch.write("kept", "old");
        rlimit usual{};
        getrlimit(RLIMIT_FSIZE, &usual);
        static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
        // Small enough to sit in a buffer until the end, and too large for that.
        for (const std::size_t size : {200U, 1'000'000U}) {
            const rlimit tight{100, usual.rlim_max};
            setrlimit(RLIMIT_FSIZE, &tight);
            std::string message;
            try {
                writeAtomically(path, std::string(size, 'x'));
            } catch (const std::runtime_error& error) {
                message = error.what();
            }
            setrlimit(RLIMIT_FSIZE, &usual);
            QVERIFY_CONTAINS(message, "kept: cannot be written");
            QCOMPARE(contentsOf(path), "old");
            QCOMPARE(std::distance(std::filesystem::directory_iterator(scratch.folder()), {}), 1);
        }
#endif
    }
};

STEPSCOPE_TEST(ExportTest)
#include "export_test.moc"
