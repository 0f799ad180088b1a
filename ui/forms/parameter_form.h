#pragma once

#include "core/base/parameter.h"

#include <QWidget>

class QToolButton;
class QVBoxLayout;
namespace stepscope::ui {

class FieldRow;

/// The form for one table of the experiment, built from its parameters. Rows that stay keep their
/// widgets, and with them the focus and any drag.
class ParameterForm : public QWidget {
    Q_OBJECT

public:
    explicit ParameterForm(QWidget* parent);

    /// `usual` gives defaults that the parameters do not know themselves.
    void display(const Parameters& parameters, const Settings& values, const Settings& usual = {});
    /// Null clears it. Returns whether the form has a row for the error.
    bool showError(const InputError* error);

    /// Null if there is none. The rows of a list are "alpha.0", …, and those of names "parameters.q".
    [[nodiscard]] FieldRow* row(const std::string& id) const;
    /// Shows `widget` below the last row of `key`, whenever there is one.
    void attachBelow(const std::string& key, QWidget* widget);

signals:
    void edited(const std::string& key, const std::optional<stepscope::Value>& value);
    void finished();
    void browseRequested();

private:
    /// A row, and the part of a value that it edits.
    struct Slot {
        Parameter parameter; ///< Its key is the row's id.
        std::string key;
        int element = -1;
        std::string name;
        std::optional<Value> value;
    };

    [[nodiscard]] std::vector<Slot> slotsOf(const Parameter& parameter) const;
    FieldRow* rowFor(const Slot& slot);
    void commit(const Slot& slot, const std::optional<Value>& value);
    void arrange();

    QVBoxLayout* layout_;
    QToolButton* more_;
    Settings values_;
    std::vector<Slot> slots_;
    std::map<std::string, FieldRow*> rows_;
    std::map<std::string, QWidget*> attached_;
    QList<QWidget*> arranged_;
    bool openedForError_ = false;
};

} // namespace stepscope::ui
