#pragma once

#include "ui/study/workspace.h"

#include <QTreeWidget>

namespace stepscope::ui {

/// The score of each candidate in the selected run's step search. Hidden when there is none.
class SearchTable : public QTreeWidget {
    Q_OBJECT

public:
    SearchTable(Workspace& workspace, QWidget* parent);

private:
    void refresh();

    Workspace& workspace_;
    std::optional<std::pair<std::size_t, std::size_t>> shown_; ///< The run's serial number and revision.
    bool showsGaps_ = false;
};

} // namespace stepscope::ui
