#pragma once

#include "core/io/file_format.h"
#include "ui/document/recovery.h"
#include "ui/study/workspace.h"

#include <deque>

namespace stepscope::ui {

class Banner;

/// Opening, saving and recovering, so that no path through them loses work.
class FileController : public QObject {
    Q_OBJECT

public:
    /// `banner` is for what goes wrong; `window` is the parent of any dialog.
    FileController(Workspace& workspace, Banner& banner, QWidget* window);

    /// An experiment, a data file or "example:NAME". Asks first if that would discard changes.
    void open(const std::string& source);
    void askAndOpen();
    void askForDataFile();
    void previewData();
    /// `then` runs once the file is safely written.
    void save(const Reply& then = {});
    void saveAs(const Reply& then = {});
    void saveTo(const std::filesystem::path& path, const Reply& then = {});
    /// Runs `proceed` once changes are saved or given up.
    void settleChanges(const Reply& proceed);
    [[nodiscard]] bool saving() const { return saving_.active(); }
    /// For an orderly exit.
    void close() { recovery_.close(); }

    static QStringList recentFiles();

signals:
    void opened();
    void saved(const QString& message);

private:
    void openData(const std::filesystem::path& path, FileFormat format);
    void openExperiment(const std::string& source, const Experiment& experiment, bool dataMissing);
    void locateData();
    /// Runs `step` once no save is under way or waiting, so that an older version cannot land on top of a
    /// newer.
    void inTurn(Reply step);
    void takeTurns();
    void askAboutChanges(const Reply& proceed);
    void write(const std::filesystem::path& path, const Reply& then);
    void offer(const Recovery::Orphan& orphan);
    void report(const Failure& failure);

    Workspace& workspace_;
    Banner& banner_;
    QWidget* window_;
    Recovery recovery_;
    Job opening_;
    Job saving_;
    std::deque<Reply> waiting_;
    bool previewIfUnclear_ = false;
};

} // namespace stepscope::ui
