// Draws the manual's pictures into a folder. Run it through `packaging/dev pictures`.
#include "core/data/data_source.h"
#include "tests/support/window_driver.h"
#include "ui/document/examples.h"
#include "ui/export/figure_file.h"
#include "ui/support/qt_text.h"

#include <QApplication>

#include <iostream>

namespace stepscope {
namespace {

struct Picture {
    std::string name;
    std::string example;
    std::string view;
    Settings options;
};

void drawFigure(const Picture& picture, const std::filesystem::path& folder) {
    Experiment experiment = ui::loadExperiment("example:" + picture.example).experiment;
    for (const auto& [key, value] : Settings{{"export.style", "light"},
                                             {"export.dpi", 170.0},
                                             {"export.width", 15.0},
                                             {"export.height", 8.5}})
        experiment.view.set(key, value);
    for (const auto& [key, value] : picture.options)
        experiment.view.set(picture.view + "." + key, value);
    const Task& task = Task::unwatched();
    DataSource data;
    const Study study = prepareStudy(experiment, data, task);
    executeStudy(study, task);
    ui::renderFile(ui::figureForExport(study, picture.view, task), ui::Page(experiment.view),
                   folder / (picture.name + ".png"))(task);
}

void drawAll(const std::filesystem::path& folder) {
    test::useFreshProfile();
    const test::WindowDriver driver({}, {1280, 720});
    if (!driver.window().grab().save(ui::qPath(folder / "window.png")))
        throw std::runtime_error("cannot write into " + folder.string());
    const std::vector<Picture> pictures{
        {"flow", "time-passes-faster", "convergence"},    {"region", "paper-region", "stability"},
        {"moduli", "paper-root-modulus", "root-modulus"}, {"family", "best-of-its-family", "family"},
        {"worst-case", "worst-case", "worst-case"},       {"sweep", "heavy-ball-map", "sweep"},
        {"valley", "narrow-valley", "trajectory"},        {"three-steps", "three-steps", "stability"},
        {"guarantee", "nsm-small-steps", "guarantee"},    {"trade-off", "do-three-steps-help", "trade-off"},
    };
    for (const Picture& picture : pictures)
        drawFigure(picture, folder);
}

} // namespace
} // namespace stepscope

int main(int argc, char** argv) try {
    qputenv("QT_QPA_PLATFORM", "offscreen");
    const QApplication application(argc, argv);
    stepscope::drawAll(argc > 1 ? argv[1] : ".");
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
