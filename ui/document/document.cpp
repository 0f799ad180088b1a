#include "ui/document/document.h"

#include "core/experiment/followers.h"
#include "core/view/view.h"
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

/// For an edit that changes more than one part of the experiment at once, as running a worst function does.
QString sideEffectsOf(const Experiment& before, const Experiment& after) {
    const double iterations = after.study.valueOr("iterations", 0.0);
    const Texts oldPanes = Navigation(before.view).panes;
    Texts newPanes;
    for (const Choice& view : viewChoices())
        if (std::ranges::count(Navigation(after.view).panes, view.key) >
            std::ranges::count(oldPanes, view.key))
            newPanes.push_back("“" + view.label + "”");
    const std::string note = after.study.text("description");
    // An edit that leaves a note of its own has said there what it did.
    const bool explained =
        before.objective != after.objective && !note.empty() && note != before.study.text("description");
    QStringList changes;
    if (before.objective != after.objective)
        changes.append(explained ? qText(note) : Document::tr("The objective has changed."));
    if (iterations >= 1 && iterations <= mostIterations &&
        iterations != before.study.valueOr("iterations", 0.0))
        changes.append(Document::tr("The runs now make %1.")
                           .arg(qText(countText(static_cast<std::size_t>(iterations), "iteration"))));
    if (!newPanes.empty() && !explained)
        changes.append(Document::tr("The panes now show %1.").arg(qText(listed(newPanes))));
    return explained || changes.size() + (before.runs.size() != after.runs.size() ? 1 : 0) > 1
               ? changes.join(' ')
               : QString();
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
    /// The view stays where it is, except that the run concerned is selected, and that panes which the edit
    /// itself changed go with it.
    void apply(const Experiment& state) {
        Experiment experiment = withNavigationOf(state, document_.experiment());
        for (const char* const key : {"panes", "maximised"}) {
            if (Navigation(before_.view).panes == Navigation(after_.view).panes &&
                before_.view.has("maximised") == after_.view.has("maximised"))
                break;
            experiment.view.erase(key);
            if (const Value* const value = state.view.find(key))
                experiment.view.set(key, *value);
        }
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
    keepFollowers(experiment_, after);
    if (isSame(after, experiment_))
        return;
    if (isSame(withNavigationOf(after, experiment_), experiment_)) {
        restore(std::move(after));
        return;
    }
    const QString effects = sideEffectsOf(experiment_, after);
    undoStack_.push(new EditCommand(*this, description, std::move(after)));
    if (!effects.isEmpty())
        emit reshaped(effects);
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
