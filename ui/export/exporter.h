#pragma once

#include "ui/export/figure_file.h"
#include "ui/study/workspace.h"

#include <deque>

namespace stepscope::ui {

/// Writes figures for the window, one after the other, with the slow parts in the background.
class Exporter : public QObject {
    Q_OBJECT

public:
    explicit Exporter(Workspace& workspace);

    /// `view` may be `allPanesKey`.
    void exportView(const std::string& view, const std::filesystem::path& path, bool visibleOnly = false);
    /// The CSV of `stepscope run`.
    void exportTraces(const std::filesystem::path& path);
    /// Of the selected run, as `stepscope worst` writes them: the experiment on its worst function, or else
    /// the proof.
    void exportWorstCase(const std::filesystem::path& path, bool function);
    /// The script that checks the proof on the selected run's card, or its theorem as a LaTeX document.
    void exportProof(const std::filesystem::path& path, bool asPage = false);
    /// The figure of all the panes, each pane's numbers, the traces and the experiment. They go into a new
    /// folder inside `parent` unless that is empty, so nothing is overwritten. `everyView` adds each view
    /// that applies, in each format but GIF.
    void exportAll(const std::filesystem::path& parent, bool withData = true, bool everyView = false);
    void copyView(const std::string& view);

    [[nodiscard]] bool busy() const { return job_.active(); }
    void cancel();

signals:
    void progressed(const QString& message);
    void succeeded(const QString& message);
    void failed(const QString& message);
    /// Nothing is left to do. Not `complete` after a failure or Stop.
    void ended(bool complete);

private:
    /// Runs on the GUI thread, and gives the work that follows, if any.
    using Step = std::function<Work()>;

    /// `use` gets the figure on the GUI thread. A view that does not apply goes to `skipped`, if that is
    /// given.
    Step figureStep(const Study& study, const std::string& view, std::function<void(const PlatePointer&)> use,
                    const std::shared_ptr<Texts>& skipped = nullptr);
    static Step fileStep(const PlatePointer& figure, const Study& study, const std::filesystem::path& path,
                         bool visibleOnly);
    static Step tracesStep(const Study& study, const std::filesystem::path& path);
    Step doneStep(const QString& message);
    void enqueue(const std::vector<Step>& steps);
    void next();
    void fail(const Failure& failure);

    Workspace& workspace_;
    std::deque<Step> steps_;
    Job job_;
    QTimer progress_;
};

} // namespace stepscope::ui
