#pragma once

#include <QMessageBox>

#include <functional>

namespace stepscope::ui {

struct Answer {
    QMessageBox::StandardButton button; ///< It decides where the button stands.
    QString text;
    std::function<void()> action;
};

/// Opens a question with these answers and Cancel, and returns at once. The first answer is the default.
QMessageBox* ask(QWidget* window, const QString& title, const QString& question,
                 const std::vector<Answer>& answers);

} // namespace stepscope::ui
