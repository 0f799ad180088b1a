#pragma once

#include "ui/study/workspace.h"

#include <QWidget>

class QAction;
class QComboBox;
class QLabel;
class QSlider;
namespace stepscope::ui {

/// The one iteration cursor. At its right end it follows the runs.
class CursorBar : public QWidget {
    Q_OBJECT

public:
    CursorBar(Workspace& workspace, QWidget* parent);

    [[nodiscard]] QAction* playAction() const { return play_; }
    void step(int iterations);
    void stopPlaying();

private:
    void refresh();
    void moveTo(int iteration);
    void setPlaying(bool playing);
    void advance();
    [[nodiscard]] double speed() const;

    Workspace& workspace_;
    QAction* play_;
    QSlider* slider_;
    QLabel* label_;
    QComboBox* speed_;
    QTimer frames_;
};

} // namespace stepscope::ui
