#pragma once

#include "core/data/proposal.h"
#include "ui/document/recovery.h"
#include "ui/study/workspace.h"
#include "ui/window/file_follower.h"

#include <deque>

namespace stepscope::ui {

class Banner;

/// Opening, saving and recovering, so that no path through them loses work.
class FileController : public QObject {
    Q_OBJECT

public:
    /// `banner` is for what goes wrong, and `diskBanner` for changes to the file. `window` is the parent of
    /// any dialog.
    FileController(Workspace& workspace, Banner& banner, Banner& diskBanner, QWidget* window);

    /// An experiment, a data file or "example:NAME". Asks first if that would discard changes.
    void open(const std::string& source);
    /// Opens this example. It does not ask if the user has only tried other numbers in the one before.
    void openLesson(const std::string& name);
    /// The name of the example that is open. Empty for a file.
    [[nodiscard]] const std::string& example() const { return example_; }
    void askAndOpen();
    void askForDataFile();
    void previewData();
    /// Gives up reading a file.
    void stopOpening();
    /// `then` runs once the file is safely written.
    void save(const Reply& then = {});
    void saveAs(const Reply& then = {});
    void saveTo(const std::filesystem::path& path, const Reply& then = {});
    /// Runs `proceed` once changes are saved or given up.
    void settleChanges(const Reply& proceed);
    [[nodiscard]] bool saving() const { return saving_.active(); }
    [[nodiscard]] const FileFollower& follower() const { return follower_; }
    /// For an orderly exit.
    void close() { recovery_.close(); }

    static QStringList recentFiles();

signals:
    void opened();
    /// Empty once the reading is over.
    void reading(const QString& message);
    void succeeded(const QString& message);

private:
    void openData(const std::filesystem::path& path, const Proposal& proposal);
    void chooseData(const Settings& objective, const QString& question, const DataFiles& files);
    void useData(const Settings& objective, const DataFiles& files);
    void openExperiment(const std::string& source, const Experiment& experiment, const std::string& version,
                        bool dataMissing);
    void locateData();
    /// Runs `step` once no save is under way or waiting, so that an older version cannot land on top of a
    /// newer.
    void inTurn(Reply step);
    void takeTurns();
    void askAboutChanges(const Reply& proceed);
    void write(const std::filesystem::path& path, const Reply& then);
    void askAboutConflict(const std::string& version, const Reply& then);
    void offer(const Recovery::Orphan& orphan);
    void report(const Failure& failure);

    Workspace& workspace_;
    Banner& banner_;
    QWidget* window_;
    Recovery recovery_;
    FileFollower follower_;
    Job opening_;
    Job saving_;
    std::deque<Reply> waiting_;
    DataFiles held_; ///< Until the study has them, so that they are read only once.
    std::string example_ = "default";
    std::string offeredFor_;
    QString dataOffer_; ///< The banner's text while it is about the data.
};

} // namespace stepscope::ui
