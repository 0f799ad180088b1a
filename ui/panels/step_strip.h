#pragma once

#include <QWidget>

class QHBoxLayout;
class QLabel;
namespace stepscope::ui {

class RunPanel;

/// Holds the selected run's slider under the plots, while the side panel is hidden.
class StepStrip : public QWidget {
    Q_OBJECT

public:
    StepStrip(RunPanel& panel, QWidget* parent);

    /// Borrows the panel's own slider, or gives it back.
    void standIn(bool needed);

private:
    RunPanel& panel_;
    QHBoxLayout* layout_;
    QLabel* value_;
    QWidget* home_; ///< Of the slider.
};

} // namespace stepscope::ui
