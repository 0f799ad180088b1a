// Times the real window against its limits, for compare.py. Prints name, milliseconds, the same without the
// machine's noise, and the limit, tab-separated.
#include "tests/support/window_driver.h"
#include "ui/export/exporter.h"
#include "ui/forms/value_slider.h"
#include "ui/panes/pane.h"
#include "ui/plots/interactive_plot.h"

#include <QApplication>
#include <QProcess>

#include <QTemporaryDir>
#include <QTextBrowser>
#include <iostream>
#include <set>

namespace stepscope::test {
namespace {

struct Timing {
    Timing(double measured) : raw(measured), quiet(measured) {}
    Timing(double measured, double corrected) : raw(measured), quiet(corrected) {}

    double raw;
    double quiet;
};

void report(const std::string& name, Timing timing, int limit) {
    std::cout << name << '\t' << exactText(timing.raw) << '\t' << exactText(timing.quiet) << '\t' << limit
              << '\n'
              << std::flush;
}

double millisecondsFor(const std::function<void()>& work) {
    QElapsedTimer timer;
    timer.start();
    work();
    return static_cast<double>(timer.nsecsElapsed()) / 1e6;
}

double middleOf(Vector values) {
    std::ranges::sort(values);
    return values[values.size() / 2];
}

/// A fixed sum is timed after each turn. Where it is slower than at its best, the machine was busy, and the
/// turn is scaled down by as much.
Timing medianOf(int count, const std::function<void(int)>& work) {
    Vector times;
    Vector references;
    for (int turn = 0; turn < count; ++turn) {
        times.push_back(millisecondsFor([&] { work(turn); }));
        references.push_back(millisecondsFor([] {
            volatile double sum = 0;
            for (int i = 0; i < 500'000; ++i)
                sum = sum + 1;
        }));
    }
    Vector quiet = times;
    const double best = std::ranges::min(references);
    for (std::size_t i = 0; i < quiet.size(); ++i)
        quiet[i] *= best / references[i];
    return {middleOf(times), middleOf(quiet)};
}

/// The longest gap between ticks of the event loop. A thread that only sleeps is the reference: time that it
/// loses too is the machine's.
class StallWatch {
public:
    StallWatch() {
        QObject::connect(&ticks_, &QTimer::timeout, [this] {
            const double gap = static_cast<double>(sinceTick_.nsecsElapsed()) / 1e6;
            longest_ = {std::max(longest_.raw, gap), std::max(longest_.quiet, gap - lost_.exchange(0))};
            sinceTick_.start();
        });
        sinceTick_.start();
        ticks_.start(1);
    }

    [[nodiscard]] Timing longest() const { return longest_; }

private:
    Timing longest_ = 0;
    QElapsedTimer sinceTick_;
    QTimer ticks_;
    std::atomic<double> lost_ = 0;
    std::jthread sleeper_{[this](const std::stop_token& stop) {
        while (!stop.stop_requested())
            if (const double slept =
                    millisecondsFor([] { std::this_thread::sleep_for(std::chrono::milliseconds(1)); });
                slept > 5)
                lost_ += slept;
    }};
};

class PaintWatch : public QObject {
public:
    const QTextBrowser* card = nullptr;
    std::set<const QObject*> panes;

    bool eventFilter(QObject* target, QEvent* event) override {
        const QObject* const owner = target->parent();
        if (event->type() == QEvent::Paint && owner != nullptr &&
            (qobject_cast<const ui::FigurePlot*>(owner) != nullptr || target == card->viewport()))
            panes.insert(owner);
        return false;
    }
};

void load(const WindowDriver& driver, Experiment experiment) {
    driver.workspace().document.replace(std::move(experiment), {});
}

/// From starting a process, which loads the same libraries as the program, until it has drawn everything.
void launch() {
    report("launch to all four panes drawn",
           medianOf(5,
                    [](int) {
                        QProcess process;
                        process.start(QApplication::applicationFilePath(), {"--launch"});
                        process.waitForFinished();
                    }),
           1000);
}

Timing sliderMoves(const WindowDriver& driver) {
    auto& slider = driver.find<ui::ValueSlider>("aSlider");
    PaintWatch painted;
    painted.card = &driver.find<QTextBrowser>("card", &driver.pane(3));
    qApp->installEventFilter(&painted);
    const auto move = [&](int turn) {
        painted.panes.clear();
        QTest::keyClick(&slider, turn < 100 ? Qt::Key_Left : Qt::Key_Right);
        driver.awaitJobs();
        QCoreApplication::sendPostedEvents();
        if (painted.panes.size() != paneCount)
            throw std::runtime_error("a slider move did not reach every pane");
    };
    return medianOf(101, move);
}

void slider() {
    const WindowDriver driver;
    report("slider move to all four panes redrawn", sliderMoves(driver), 8);
    report("the whole window drawn again", medianOf(41, [&](int) { driver.window().repaint(); }), 16);
}

void pastedSlider() {
    const WindowDriver driver;
    Experiment experiment = driver.experiment();
    experiment.runs[0] = {
        {"method", "rule"},
        {"rule", R"(y_k = x_k + \frac{k-1}{k+2} (x_k - x_{k-1}) \\ x_{k+1} = y_k - s \nabla f(y_k))"}};
    load(driver, experiment);
    driver.settle();
    report("the same with a pasted method selected", sliderMoves(driver), 10);
}

void flowSlider() {
    const WindowDriver driver("example:nesterov-flow");
    report("the same with a method and its flow in two dimensions", sliderMoves(driver), 16);
}

/// The selected run's first draw is shown while its other repeats are still being drawn.
void noisySlider() {
    const WindowDriver driver;
    Experiment experiment = driver.experiment();
    experiment.study.set("noise", 1e-4);
    experiment.study.set("repeats", 20.0);
    load(driver, experiment);
    driver.settle();
    auto& slider = driver.find<ui::ValueSlider>("aSlider");
    const auto lastValues = [&] {
        Vector values;
        for (const Series& series : driver.figure(0).series)
            if (series.curve && !series.points.empty() && series.points.back().x >= 1000)
                values.push_back(series.points.back().y);
        return values;
    };
    Vector times;
    for (int turn = 0; turn < 41; ++turn) {
        const Vector before = lastValues();
        times.push_back(millisecondsFor([&] {
            QTest::keyClick(&slider, Qt::Key_Left);
            driver.waitUntil([&] { return lastValues().size() == before.size() && lastValues() != before; });
        }));
        driver.awaitJobs();
    }
    report("slider move to the first curves, with 20 repeats", middleOf(times), 16);
}

void exports() {
    const WindowDriver driver;
    const QTemporaryDir folder;
    driver.type("iterations", "100000");
    driver.workspace().document.setView("export.dpi", 2400.0);
    driver.settle();
    const StallWatch watch;
    for (const char* const name : {"f.png", "f.pdf", "f.svg", "f.py", "f.gif"}) {
        const std::string path = folder.filePath(name).toStdString();
        driver.window().parts().exporter->exportView(path.ends_with("gif") ? "all" : "convergence", path);
        driver.awaitJobs();
        if (!std::filesystem::exists(path))
            throw std::runtime_error(path + " was not exported");
    }
    report("longest stall, exporting up to 2400 dpi and a GIF", watch.longest(), 50);
}

/// Eight runs that oscillate for a million iterations, so that every pixel column has a spike to keep.
void longCurves() {
    const WindowDriver driver;
    Experiment experiment{{{"iterations", 1e6}},
                          {{"kind", "spectrum"}, {"eigenvalues", Vector{0.3}}, {"L", 1.0}},
                          {},
                          {{"maximised", 1.0}}};
    for (int run = 0; run < 8; ++run)
        experiment.runs.push_back({{"method", run % 2 == 0 ? "nsm" : "nu"}, {"a", 0.2 + 0.1 * run}});
    load(driver, experiment);
    driver.settle();
    report("redraw of 8 runs x 1,000,000 iterations, pane maximised",
           medianOf(21,
                    [&](int turn) {
                        // A pane redraws only if something has changed.
                        driver.workspace().document.setView("cursor", 1e5 + turn);
                        driver.awaitJobs();
                        driver.window().repaint();
                    }),
           33);
}

void stopGuarantee() {
    const WindowDriver driver;
    load(driver, {{},
                  {{"kind", "huber"}},
                  {{{"method", "nsm"}, {"a", 0.125}}},
                  {{"panes", Texts{"guarantee"}}, {"guarantee.n", 200.0}}});
    // By then it is at an N where one step of the solver takes longer than Stop may.
    QTest::qWait(25'000);
    report("Stop while the guarantee view works up to N = 200", millisecondsFor([&] {
               driver.press(Qt::Key_Escape);
               driver.awaitJobs();
           }),
           200);
}

void paperSize() {
    const WindowDriver driver;
    const ui::LiveStudy& studies = driver.workspace().studies;
    const auto stop = [&](const std::string& during) {
        report("Stop while " + during, millisecondsFor([&] {
                   driver.click("stopButton");
                   // Until every worker has really let go, and not only until the window says so.
                   driver.awaitJobs();
               }),
               200);
    };
    const auto iterated = [&](std::size_t count) {
        driver.waitUntil(
            [&] { return !studies.outdated() && driver.study().runs[0]->trace().rows().size > count; });
    };
    const Experiment experiment{{},
                                {{"kind", "log-sum-exp"}, {"rows", 1e5}, {"dimension", 1e4}},
                                {{{"method", "nag-c"}, {"a", 0.05}}, {{"method", "nsm"}, {"a", 0.2}}}};
    const auto startGenerating = [&] {
        load(driver, experiment);
        driver.waitUntil([&] { return studies.outdated() && studies.progress().fraction > 0.3; });
    };
    const auto startSearching = [&] {
        driver.pick("improve", "tune");
        driver.waitUntil([&] {
            return studies.progress().stage.starts_with("Trying") && studies.progress().fraction > 0;
        });
    };
    const auto editRun = [&](const std::string& during, const QString& scale) {
        const RecordPointer edited = driver.study().runs[0];
        report("an edit while " + during, millisecondsFor([&] {
                   driver.type("a", scale);
                   driver.waitUntil([&] {
                       // A search must have let go. A plain run stays in the pass that it shares with the
                       // other.
                       return driver.study().runs[0] != edited &&
                              edited->status().phase != RunRecord::Phase::Searching;
                   });
               }),
               200);
    };
    const StallWatch watch;
    startGenerating();
    report("an edit while generating", millisecondsFor([&] {
               driver.choose("kind", "huber");
               driver.awaitJobs();
           }),
           200);
    startGenerating();
    stop("generating");
    driver.click("runButton");
    iterated(30);
    editRun("iterating", "0.04");
    iterated(3);
    stop("iterating");
    startSearching();
    editRun("searching", "0.03");
    iterated(3);
    startSearching();
    stop("searching");
    driver.choose("kind", "huber");
    driver.settle();
    report("longest stall, paper-size LogSumExp", watch.longest(), 16);
}

} // namespace
} // namespace stepscope::test

int main(int argc, char** argv) try {
    using namespace stepscope::test;
    const QApplication application(argc, argv);
    useFreshProfile();
    const std::string only = argc > 1 ? argv[1] : "";
    if (only == "--launch") {
        const WindowDriver driver;
        driver.window().repaint();
        return 0;
    }
    for (const auto& [name, measure] : {std::pair("launch", &launch),
                                        {"slider", &slider},
                                        {"pasted", &pastedSlider},
                                        {"flow", &flowSlider},
                                        {"noisy", &noisySlider},
                                        {"curves", &longCurves},
                                        {"exports", &exports},
                                        {"guarantee", &stopGuarantee},
                                        {"paper", &paperSize}})
        if (only.empty() || only == name)
            measure();
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
