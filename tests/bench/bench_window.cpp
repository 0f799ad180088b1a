// Times the real window against its limits, for compare.py. Prints name, milliseconds and limit,
// tab-separated.
#include "tests/support/window_driver.h"
#include "ui/forms/value_slider.h"
#include "ui/panes/pane.h"
#include "ui/plots/interactive_plot.h"

#include <QApplication>
#include <QProcess>

#include <iostream>

namespace stepscope::test {
namespace {

void report(const std::string& name, double milliseconds, int limit) {
    std::cout << name << '\t' << exactText(milliseconds) << '\t' << limit << '\n' << std::flush;
}

double millisecondsFor(const std::function<void()>& work) {
    QElapsedTimer timer;
    timer.start();
    work();
    return static_cast<double>(timer.nsecsElapsed()) / 1e6;
}

double medianOf(int count, const std::function<void(int)>& work) {
    Vector times;
    for (int turn = 0; turn < count; ++turn)
        times.push_back(millisecondsFor([&] { work(turn); }));
    std::ranges::sort(times);
    return times[times.size() / 2];
}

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

void slider() {
    const WindowDriver driver;
    auto& slider = driver.find<ui::ValueSlider>("aSlider");
    report("slider move to all four panes redrawn",
           medianOf(41,
                    [&](int) {
                        QTest::keyClick(&slider, Qt::Key_Left);
                        driver.awaitJobs();
                        driver.window().repaint();
                    }),
           50);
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
    double longest = 0;
    QElapsedTimer sinceTick;
    QTimer ticks;
    QObject::connect(&ticks, &QTimer::timeout, [&] {
        longest = std::max(longest, static_cast<double>(sinceTick.nsecsElapsed()) / 1e6);
        sinceTick.start();
    });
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
        driver.click("tune");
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
    sinceTick.start();
    ticks.start(1);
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
    report("longest stall, paper-size LogSumExp", longest, 50);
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
                                        {"curves", &longCurves},
                                        {"guarantee", &stopGuarantee},
                                        {"paper", &paperSize}})
        if (only.empty() || only == name)
            measure();
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
