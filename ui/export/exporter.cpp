#include "ui/export/exporter.h"

#include "core/experiment/study_csv.h"
#include "core/storage/experiment_file.h"
#include "core/view/guarantee_support.h"
#include "ui/export/animation_file.h"
#include "ui/support/atomic_file.h"
#include "ui/support/qt_text.h"

#include <QClipboard>
#include <QGuiApplication>

namespace stepscope::ui {
namespace {

std::filesystem::path freshFolderIn(const std::filesystem::path& parent) {
    requireWritable(parent / "experiment.toml");
    if (std::filesystem::is_empty(parent))
        return parent;
    for (int number = 1;; ++number)
        if (auto folder = parent / (number == 1 ? "figures" : "figures-" + std::to_string(number));
            std::filesystem::create_directory(folder))
            return folder;
}

/// The files keep their names, which may tell their format.
Experiment withDataCopiedTo(const std::filesystem::path& folder, const Experiment& experiment) {
    Experiment moved = experiment;
    moved.folder = folder;
    for (const std::string& key : experiment.pathKeys()) {
        const std::filesystem::path from = experiment.dataPath(key);
        const std::filesystem::path to =
            std::filesystem::path(key == "file" ? "data" : "data/" + key) / from.filename();
        std::filesystem::create_directories((folder / to).parent_path());
        std::filesystem::copy_file(from, folder / to);
        // The Python package saves the arrays of a function beside its code.
        if (const auto arrays = std::filesystem::path(from).replace_extension(".pickle");
            from.extension() == ".py" && std::filesystem::exists(arrays))
            std::filesystem::copy_file(arrays, (folder / to).replace_extension(".pickle"));
        moved.objective.set(key, to.string());
    }
    return moved;
}

Work writing(FileWriter write) {
    return [write = std::move(write)](const JobContext& context) {
        write(context.task);
        return Reply();
    };
}

} // namespace

Exporter::Exporter(Workspace& workspace) : workspace_(workspace) {
    progress_.setInterval(200);
    connect(&progress_, &QTimer::timeout, this, [this] {
        if (!busy())
            progress_.stop();
        else if (const std::string stage = job_.progress().stage; !stage.empty())
            emit progressed(qText(stage) + u'…');
    });
}

Exporter::Step Exporter::figureStep(const Study& study, const std::string& view,
                                    std::function<void(const PlatePointer&)> use,
                                    const std::shared_ptr<Texts>& skipped) {
    return [this, study, view, use = std::move(use), skipped]() -> Work {
        emit progressed(
            tr("Exporting %1…").arg(view == allPanesKey ? tr("the panes") : qText(viewKindOf(view).label)));
        return [=](const JobContext& context) -> Reply {
            try {
                return [use, figure = figureForExport(study, view, context.task)] { use(figure); };
            } catch (const InputError&) {
                if (!skipped)
                    throw;
                return [skipped, view] { skipped->push_back(view); };
            }
        };
    };
}

Exporter::Step Exporter::fileStep(const PlatePointer& figure, const Study& study,
                                  const std::filesystem::path& path, bool visibleOnly) {
    return [=, view = study.experiment.view]() -> Work {
        return writing(renderFile(figure, Page(view), path, visibleOnly));
    };
}

Exporter::Step Exporter::tracesStep(const Study& study, const std::filesystem::path& path) {
    return [=]() -> Work {
        return [=](const JobContext& context) {
            streamAtomically(path, [&](const TextSink& sink) { writeTraces(study, sink, context.task); });
            return Reply();
        };
    };
}

Exporter::Step Exporter::doneStep(const QString& message) {
    return [this, message] {
        emit succeeded(message);
        return Work();
    };
}

void Exporter::exportView(const std::string& view, const std::filesystem::path& path, bool visibleOnly) {
    const Study study = workspace_.studies.study();
    const Step still = figureStep(study, view, [=, this](const PlatePointer& figure) {
        steps_.push_front(fileStep(figure, study, path, visibleOnly));
    });
    const Step moving = [=, this, data = workspace_.studies.data()]() -> Work {
        emit progressed(tr("Exporting the animation…"));
        return [=, this](const JobContext& context) -> Reply {
            requireWritable(path);
            return [=, this, reel = reelForExport(study, view, *data, context.task)] {
                steps_.emplace_front([=] { return writing(renderAnimation(reel, path)); });
            };
        };
    };
    // The name is looked at in a step, where an error is reported.
    enqueue({[=] { return exportFormatOf(path) == ExportFormat::Gif ? moving() : still(); },
             doneStep(tr("Exported %1.").arg(qPath(path)))});
}

void Exporter::exportTraces(const std::filesystem::path& path) {
    enqueue({tracesStep(workspace_.studies.study(), path), doneStep(tr("Exported %1.").arg(qPath(path)))});
}

void Exporter::exportWorstCase(const std::filesystem::path& path, bool function) {
    enqueue({[=, this, study = workspace_.studies.study()]() -> Work {
        emit progressed(tr("Finding the worst case…"));
        return [=, this](const JobContext& context) -> Reply {
            const Task& task = context.task;
            const std::size_t run = selectedRunOf(study.experiment);
            const WorstCaseSpec spec = specInSight(study, task);
            const auto found = requireGuarantee(study, run, spec, task);
            writeAtomically(
                path, function ? experimentText(experimentOn(study, *found, spec, task), path.parent_path())
                               : proofCsv(*found, spec));
            return [this, message = tr("Exported %1, for %2 after %3 on %4.")
                                        .arg(qPath(path), qText(study.experiment.runNames()[run]),
                                             qText(countText(spec.iterations, "iteration")),
                                             qText(classText(spec.convexity)))] { emit succeeded(message); };
        };
    }});
}

void Exporter::exportProof(const std::filesystem::path& path, bool asPage) {
    enqueue({[=, this, study = workspace_.studies.study()]() -> Work {
                 emit progressed(tr("Looking for a proof…"));
                 return [=](const JobContext& context) -> Reply {
                     const Task& task = context.task;
                     const std::size_t run = selectedRunOf(study.experiment);
                     const RunReport report(*study.runs[run], *study.problem, task);
                     const double convexity = convexityOf(*study.problem, task);
                     const std::string name = study.experiment.runNames()[run];
                     writeAtomically(
                         path, asPage ? latexDocumentOf(report.statedTheorem(convexity, name).page(task))
                                      : report.proofScript(convexity, name));
                     return [] {};
                 };
             },
             doneStep(tr("Exported %1.").arg(qPath(path)))});
}

void Exporter::copyView(const std::string& view) {
    const Study study = workspace_.studies.study();
    const auto copy = [this, settings = study.experiment.view](const PlatePointer& figure) {
        steps_.emplace_front([figure, page = Page(settings)]() -> Work {
            return [draw = renderImage(figure, page, page.dpi)](const JobContext&) -> Reply {
                return [image = draw()] { QGuiApplication::clipboard()->setImage(image); };
            };
        });
    };
    enqueue({figureStep(study, view, copy), doneStep(tr("Copied the figure."))});
}

void Exporter::exportAll(const std::filesystem::path& parent, bool withData, bool everyView) {
    const Study study = workspace_.studies.study();
    const auto queueViews = [this, study, everyView](const std::filesystem::path& folder) {
        const auto skipped = std::make_shared<Texts>();
        steps_.push_back(tracesStep(study, folder / "traces.csv"));
        const auto queue = [&](const std::string& view, bool drawn, bool numbers) {
            const auto write = [=, this](const PlatePointer& figure) {
                const std::string stem = (folder / (view == allPanesKey ? "figure" : view)).string();
                for (const FormatEntry& entry : exportFormats())
                    if (entry.format != ExportFormat::Gif &&
                        (entry.format == ExportFormat::Csv ? numbers : drawn))
                        steps_.push_front(fileStep(figure, study, stem + "." + entry.ending, false));
            };
            steps_.push_back(figureStep(study, view, write, skipped));
        };
        queue(std::string(allPanesKey), true, false);
        for (const std::string& slot : slotsInFigure(study.experiment.view))
            if (!everyView || viewOfSlot(slot) != slot)
                queue(slot, everyView, true);
        for (const ViewKind& kind : viewCatalogue())
            if (everyView)
                queue(kind.key, true, true);
        steps_.emplace_back([this, folder, skipped] {
            return doneStep(
                tr("Exported to %1.").arg(qPath(folder)) +
                (skipped->empty() ? QString() : tr(" Not applicable: %1.").arg(qText(listed(*skipped)))))();
        });
    };
    enqueue({[=]() -> Work {
        return [=](const JobContext&) -> Reply {
            const std::filesystem::path folder = freshFolderIn(parent);
            writeAtomically(
                folder / "experiment.toml",
                experimentText(withData ? withDataCopiedTo(folder, study.experiment) : study.experiment,
                               folder));
            return [=] { queueViews(folder); };
        };
    }});
}

void Exporter::enqueue(const std::vector<Step>& steps) {
    if (!workspace_.studies.study().problem) {
        emit failed(tr("There is nothing to export yet."));
        return;
    }
    steps_.insert(steps_.end(), steps.begin(), steps.end());
    progress_.start();
    if (!busy())
        next();
}

void Exporter::next() {
    try {
        while (!steps_.empty() && !busy()) {
            const Step step = std::move(steps_.front());
            steps_.pop_front();
            Work work = step();
            if (!work)
                continue;
            job_ = workspace_.jobs.start(
                [this, work = std::move(work)](const JobContext& context) -> Reply {
                    return [this, reply = work(context)] {
                        if (reply)
                            reply();
                        next();
                    };
                },
                [this](const Failure& failure) { fail(failure); });
        }
        if (!busy())
            emit ended(true);
    } catch (...) {
        fail(currentFailure());
    }
}

void Exporter::fail(const Failure& failure) {
    steps_.clear();
    if (failure.message.empty())
        emit succeeded(tr("The export was stopped."));
    else
        emit failed(sentence(failure.message));
    emit ended(false);
}

void Exporter::cancel() {
    if (!busy())
        return;
    job_ = {};
    fail({});
}

} // namespace stepscope::ui
