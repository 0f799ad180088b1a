#include "ui/window/note_follower.h"

#include "ui/document/examples.h"
#include "ui/support/qt_text.h"
#include "ui/window/file_controller.h"

namespace stepscope::ui {
namespace {

/// 0 for an example that is not in the course.
int lessonOfExample(const std::string& name) {
    const auto found = std::ranges::find(examples(), name, &Example::name);
    return found != examples().end() ? found->lesson : 0;
}

} // namespace

NoteFollower::NoteFollower(Document& document, FileController& files, Banner& banner)
    : QObject(&banner), document_(document), files_(files), banner_(banner) {
    const auto follow = [this] {
        if (const QString note = ownNote(); std::exchange(shown_, note) != note)
            showNote(note);
    };
    QUndoStack* const history = &document.undoStack();
    connect(&document, &Document::changed, this, follow);
    connect(&document, &Document::replaced, this, [this] { shown_.reset(); });
    connect(&document, &Document::reshaped, this, [this, history](const QString& effects) {
        announcedStep_ = history->index();
        showNote(effects, {{"goBack", tr("Go Back"), [history] { history->undo(); }}});
    });
    // The offer to go back holds only until the next step.
    connect(history, &QUndoStack::indexChanged, this, [this](int step) {
        if (announcedStep_ && step != announcedStep_) {
            announcedStep_.reset();
            showNote(ownNote());
        }
    });
    follow();
}

QString NoteFollower::ownNote() const {
    const Settings& study = document_.experiment().study;
    const int lesson = lessonOfExample(files_.example());
    return (lesson > 0 && study.has("title")
                ? tr("Lesson %1: %2\n").arg(lesson).arg(qText(study.text("title")))
                : QString()) +
           qText(study.text("description"));
}

void NoteFollower::showNote(const QString& text, std::vector<Banner::Button> buttons) {
    const auto offer = [&](const QString& name, const QString& label, int number) {
        if (const Example* const example = lessonNumbered(number))
            buttons.push_back({name, label, [this, example] { files_.openLesson(example->name); }, false});
    };
    if (const int lesson = lessonOfExample(files_.example()); lesson > 0) {
        // Two buttons with "Back" on them would be confused.
        if (buttons.empty())
            offer("previousLesson", tr("Back"), lesson - 1);
        offer("nextLesson", tr("Next"), lesson + 1);
    } else if (files_.example() == "default" && buttons.empty() &&
               document_.experiment().study.has("title")) {
        offer("firstLesson", tr("First Lesson"), 1);
    }
    banner_.showMessage(text, false, buttons);
}

} // namespace stepscope::ui
