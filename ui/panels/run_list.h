#pragma once

#include "ui/study/workspace.h"

#include <QWidget>

class QAction;
class QTreeWidget;
class QTreeWidgetItem;
namespace stepscope::ui {

/// The runs, each with its colour, visibility, name and latest value.
class RunList : public QWidget {
    Q_OBJECT

public:
    RunList(Workspace& workspace, QWidget* parent);

    /// Add, Duplicate, Rename and Remove, for a menu.
    [[nodiscard]] QList<QAction*> runActions() const { return {add_, duplicate_, rename_, remove_}; }

protected:
    void changeEvent(QEvent* event) override;

private:
    QAction* makeAction(const QString& name, const QString& text, const QKeySequence& shortcut,
                        const std::function<std::size_t(Experiment&, std::size_t)>& change);
    void refreshRuns();
    void refreshValues();
    void commit(const QTreeWidgetItem* item);

    Workspace& workspace_;
    QTreeWidget* tree_;
    QAction* add_;
    QAction* duplicate_;
    QAction* rename_;
    QAction* remove_;
    bool refreshing_ = false;
};

} // namespace stepscope::ui
