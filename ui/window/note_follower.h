#pragma once

#include "ui/document/document.h"
#include "ui/window/banner.h"

namespace stepscope::ui {

class FileController;

/// Keeps the experiment's note in a banner. In a lesson, it adds the way to the lessons before and after.
class NoteFollower : public QObject {
    Q_OBJECT

public:
    NoteFollower(Document& document, FileController& files, Banner& banner);

private:
    /// `buttons` stand before those of the course.
    void showNote(const QString& text, std::vector<Banner::Button> buttons = {});
    [[nodiscard]] QString ownNote() const;

    Document& document_;
    FileController& files_;
    Banner& banner_;
    std::optional<QString> shown_;
    std::optional<int> announcedStep_; ///< Of the undo stack, while the banner is about it.
};

} // namespace stepscope::ui
