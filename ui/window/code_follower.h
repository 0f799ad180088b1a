#pragma once

#include "ui/study/workspace.h"

#include <QFileSystemWatcher>

namespace stepscope::ui {

class Banner;

/// Looks after an objective that is a Python file. It asks whether the file may run, and runs it again when
/// it is saved.
class CodeFollower : public QObject {
    Q_OBJECT

public:
    /// `banner` is for its question alone.
    CodeFollower(Workspace& workspace, Banner& banner);

    /// For --allow-code. It covers this experiment or Python file, the first time that it is opened.
    void allowFileOf(const std::filesystem::path& source) { trusted_ = std::filesystem::absolute(source); }
    void askForInterpreter();

private:
    /// Empty for any other objective.
    [[nodiscard]] std::filesystem::path pythonFile() const;
    void follow();
    void allow(const std::filesystem::path& file);
    void runAgain();

    Workspace& workspace_;
    Banner& banner_;
    QFileSystemWatcher watcher_;
    QTimer quiet_;
    std::filesystem::path followed_;
    std::string stamp_;
    std::filesystem::path trusted_;
};

} // namespace stepscope::ui
