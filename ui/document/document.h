#pragma once

#include "core/experiment/experiment.h"

#include <QObject>
#include <QUndoStack>

namespace stepscope::ui {

/// The experiment being edited. Every change passes through here.
class Document : public QObject {
    Q_OBJECT

public:
    using Change = std::function<void(Experiment&)>;

    explicit Document(Experiment experiment);

    [[nodiscard]] const Experiment& experiment() const { return experiment_; }
    [[nodiscard]] std::size_t selectedRun() const;
    /// Empty until it is saved.
    [[nodiscard]] const std::filesystem::path& path() const { return path_; }
    [[nodiscard]] QString displayName() const;
    [[nodiscard]] bool modified() const { return !undoStack_.isClean(); }
    [[nodiscard]] QUndoStack& undoStack() { return undoStack_; }

    /// One undo step. Moving about, as with the cursor or the zoom, changes the experiment but is no step.
    void edit(const QString& description, const Change& change);
    /// As `edit`, but until `endGesture` those with the same description make one step.
    void editInGesture(const QString& description, const Change& change);
    void endGesture() { ++gesture_; }
    /// For a key of the [view] table.
    void setView(const std::string& key, const std::optional<Value>& value);

    void replace(Experiment experiment, std::filesystem::path path, bool modified = false);
    /// `saved` is what was written, which edits may since have moved on from.
    void markSaved(const std::filesystem::path& path, const Experiment& saved);

signals:
    void changed();
    /// Just before `changed`, when another experiment takes this one's place.
    void replaced();
    void fileStateChanged();

private:
    friend class EditCommand;
    void restore(Experiment experiment);

    Experiment experiment_;
    std::filesystem::path path_;
    QUndoStack undoStack_;
    int gesture_ = 0;
};

} // namespace stepscope::ui
