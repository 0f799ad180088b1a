#include "ui/document/document.h"

#include "core/view/view_settings.h"
#include "ui/support/qt_text.h"

namespace stepscope::ui {
namespace {

/// `experiment`, looked at from where `other` is.
Experiment withNavigationOf(Experiment experiment, const Experiment& other) {
    Settings view;
    for (const auto& [key, value] : experiment.view)
        if (!isNavigationKey(key))
            view.set(key, value);
    for (const auto& [key, value] : other.view)
        if (isNavigationKey(key))
            view.set(key, value);
    experiment.view = view;
    return experiment;
}

/// NaN typed into a field is unequal to itself, so compare the spelling.
bool isSame(const Experiment& a, const Experiment& b) {
    const auto spelling = [](const Experiment& experiment) {
        std::string text = experiment.study.fingerprint() + "|" + experiment.objective.fingerprint() + "|" +
                           experiment.view.fingerprint();
        for (const Settings& run : experiment.runs)
            text += "|" + run.fingerprint();
        return text;
    };
    return a == b || (a.runs.size() == b.runs.size() && spelling(a) == spelling(b));
}

} // namespace

class EditCommand : public QUndoCommand {
public:
    EditCommand(Document& document, const QString& description, Experiment after)
        : QUndoCommand(description), document_(document), before_(document.experiment()),
          after_(std::move(after)), gesture_(document.gesture_) {}

    void undo() override { apply(before_); }
    void redo() override {
        if (std::exchange(fresh_, false))
            document_.restore(after_);
        else
            apply(after_);
    }
    [[nodiscard]] int id() const override { return 1; }

    bool mergeWith(const QUndoCommand* other) override {
        const auto& next = dynamic_cast<const EditCommand&>(*other);
        if (next.gesture_ != gesture_ || next.text() != text())
            return false;
        after_ = next.after_;
        return true;
    }

private:
    /// The view stays where it is, except that the run concerned is selected.
    void apply(const Experiment& state) {
        Experiment experiment = withNavigationOf(state, document_.experiment());
        if (before_.runs != after_.runs)
            experiment.view.set("selected", state.view.valueOr("selected", 1.0));
        document_.restore(std::move(experiment));
    }

    Document& document_;
    Experiment before_;
    Experiment after_;
    int gesture_;
    bool fresh_ = true;
};

Document::Document(Experiment experiment) : experiment_(std::move(experiment)) {
    undoStack_.setUndoLimit(1000);
    connect(&undoStack_, &QUndoStack::cleanChanged, this, &Document::fileStateChanged);
}

std::size_t Document::selectedRun() const {
    return selectedRunOf(experiment_);
}

QString Document::displayName() const {
    if (!path_.empty())
        return qPath(path_.filename());
    return experiment_.study.has("title") ? qText(experiment_.study.text("title")) : tr("Untitled");
}

void Document::edit(const QString& description, const Change& change) {
    endGesture();
    editInGesture(description, change);
    endGesture();
}

void Document::editInGesture(const QString& description, const Change& change) {
    Experiment after = experiment_;
    change(after);
    if (isSame(after, experiment_))
        return;
    if (isSame(withNavigationOf(after, experiment_), experiment_))
        restore(std::move(after));
    else
        undoStack_.push(new EditCommand(*this, description, std::move(after)));
}

void Document::setView(const std::string& key, const std::optional<Value>& value) {
    editInGesture(tr("change of view"), [&](Experiment& experiment) {
        if (value)
            experiment.view.set(key, *value);
        else
            experiment.view.erase(key);
    });
}

void Document::restore(Experiment experiment) {
    experiment_ = std::move(experiment);
    emit changed();
}

void Document::replace(Experiment experiment, std::filesystem::path path, bool modified,
                       std::string version) {
    experiment_ = std::move(experiment);
    path_ = std::move(path);
    fileVersion_ = std::move(version);
    viewInFile_ = experiment_.view;
    undoStack_.clear();
    if (modified)
        undoStack_.resetClean();
    emit replaced();
    emit changed();
    emit fileStateChanged();
}

void Document::reload(Experiment experiment, std::string version) {
    const Settings inFile = experiment.view;
    experiment = withNavigationOf(std::move(experiment), experiment_);
    for (const auto& [key, value] : viewInFile_)
        if (!inFile.has(key))
            experiment.view.erase(key);
    for (const auto& [key, value] : inFile)
        if (!viewInFile_.has(key) || *viewInFile_.find(key) != value)
            experiment.view.set(key, value);
    viewInFile_ = inFile;
    fileVersion_ = std::move(version);
    // Even a change of comments is a step, since each step carries the text that saving keeps.
    endGesture();
    undoStack_.push(new EditCommand(*this, tr("reload"), std::move(experiment)));
    endGesture();
    undoStack_.setClean();
    emit fileStateChanged();
}

void Document::overrule(std::string version) {
    fileVersion_ = std::move(version);
    undoStack_.resetClean();
    emit fileStateChanged();
}

void Document::markSaved(const std::filesystem::path& path, const Experiment& saved, std::string version) {
    path_ = path;
    fileVersion_ = std::move(version);
    viewInFile_ = saved.view;
    if (isSame(withNavigationOf(saved, experiment_), experiment_))
        undoStack_.setClean();
    else
        undoStack_.resetClean();
    emit fileStateChanged();
}

} // namespace stepscope::ui
