// Draws the pictures of the manual and the gallery into the resources folder. Run it through `packaging/dev
// pictures`.
#include "core/data/data_source.h"
#include "tests/support/window_driver.h"
#include "ui/document/examples.h"
#include "ui/export/animation_file.h"
#include "ui/export/colour_table.h"
#include "ui/support/qt_text.h"

#include <QApplication>

#include <iostream>

namespace stepscope {
namespace {

struct Picture {
    std::string name;
    std::string example;
    std::string view;
    Settings firstRun{}; ///< Keys in which the picture differs from the example.
};

Study finishedWith(Experiment experiment, const Settings& options) {
    experiment.view.set("export.style", "light");
    for (const auto& [key, value] : options)
        experiment.view.set(key, value);
    DataSource data;
    Study study = prepareStudy(experiment, data, Task::unwatched());
    executeStudy(study, Task::unwatched());
    return study;
}

Experiment exampleNamed(const std::string& name) {
    return ui::loadExperiment("example:" + name).experiment;
}

void saveSmall(const QImage& image, const std::filesystem::path& path) {
    if (!ui::ColourTable({image}, 256).indexed(image).save(ui::qPath(path)))
        throw std::runtime_error("cannot write " + path.string());
}

void drawView(const Study& study, const std::string& view, const std::filesystem::path& path) {
    const ui::Page page(study.experiment.view);
    saveSmall(ui::renderImage(ui::figureForExport(study, view, Task::unwatched()), page, page.dpi)(), path);
}

void drawTile(const std::string& name, const std::filesystem::path& path) {
    Experiment experiment = exampleNamed(name);
    const Navigation navigation(experiment.view);
    std::string view = navigation.panes[navigation.maximised.value_or(0)];
    // A map is what such an example is about, even if another plot comes first.
    if (std::ranges::count(navigation.panes, "sweep") > 0)
        view = "sweep";
    // Without the user's own download, only the methods can be shown.
    if (experiment.objective.has("file")) {
        experiment.objective = {{"kind", "huber"}};
        experiment.view = {{"stability.eigenvalues", false}};
        view = "stability";
    }
    drawView(finishedWith(experiment, {{"export.dpi", 160.0},
                                       {"export.width", 8.0},
                                       {"export.height", 5.0},
                                       {"export.font_size", 7.0},
                                       {"export.notes", false}}),
             view, path);
}

void drawCrossing(const std::filesystem::path& path) {
    Experiment experiment = exampleNamed("default");
    experiment.study.set("iterations", 200.0);
    experiment.runs.pop_back();
    const Study study = finishedWith(experiment, {{"animation.sweep", "a"},
                                                  {"animation.sweep_range", Vector{0.105, 0.165}},
                                                  {"animation.frames", 48.0},
                                                  {"export.width", 12.0},
                                                  {"export.height", 7.0},
                                                  {"convergence.bound", false}});
    DataSource data;
    ui::renderAnimation(ui::reelForExport(study, std::string(allPanesKey), data, Task::unwatched()),
                        path)(Task::unwatched());
}

/// `only` is part of the names of the files to draw.
void drawAll(const std::filesystem::path& resources, const std::string& only) {
    test::useFreshProfile();
    const auto draw = [&](const std::string& name,
                          const std::function<void(const std::filesystem::path&)>& into) {
        if (name.find(only) != std::string::npos)
            into(resources / name);
    };
    draw("docs/images/window.png", [](const auto& path) {
        saveSmall(test::WindowDriver({}, {1280, 720})
                      .window()
                      .grab()
                      .toImage()
                      .convertToFormat(QImage::Format_RGB32),
                  path);
    });
    draw("docs/images/crossing.gif", drawCrossing);
    const std::vector<Picture> pictures{
        {"flow", "time-passes-faster", "convergence"},
        {"nesterov-flow", "nesterov-flow", "trajectory"},
        {"region", "paper-region", "stability"},
        {"moduli", "paper-root-modulus", "root-modulus"},
        {"parabola", "gradient-descent", "trajectory", {{"a", 1.8}}},
        {"momentum", "momentum", "root-modulus", {{"momentum", 0.55}}},
        {"sweep", "heavy-ball-map", "sweep"},
        {"valley", "valley", "trajectory"},
        {"guarantee", "nsm-small-steps", "guarantee"},
        {"proof-map", "where-heavy-ball-converges", "sweep"},
        {"trade-off", "do-three-steps-help", "trade-off"},
    };
    for (const Picture& picture : pictures)
        draw("docs/images/" + picture.name + ".png", [&picture](const auto& path) {
            Experiment experiment = exampleNamed(picture.example);
            for (const auto& [key, value] : picture.firstRun)
                experiment.runs.front().set(key, value);
            drawView(finishedWith(experiment,
                                  {{"export.dpi", 170.0}, {"export.width", 15.0}, {"export.height", 8.5}}),
                     picture.view, path);
        });
    for (const ui::Example& example : ui::examples())
        draw("examples/pictures/" + example.name + ".png",
             [&example](const auto& path) { drawTile(example.name, path); });
}

} // namespace
} // namespace stepscope

int main(int argc, char** argv) try {
    qputenv("QT_QPA_PLATFORM", "offscreen");
    const QApplication application(argc, argv);
    stepscope::drawAll(argc > 1 ? argv[1] : ".", argc > 2 ? argv[2] : "");
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
