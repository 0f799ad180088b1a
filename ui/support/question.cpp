#include "ui/support/question.h"

#include <QPushButton>

namespace stepscope::ui {

QMessageBox* ask(QWidget* window, const QString& title, const QString& question,
                 const std::vector<Answer>& answers) {
    auto* const box = new QMessageBox(QMessageBox::Warning, title, {}, QMessageBox::Cancel, window);
    box->setTextFormat(Qt::PlainText);
    box->setText(question);
    for (const Answer& answer : answers)
        box->addButton(answer.button)->setText(answer.text);
    box->setDefaultButton(answers.front().button);
    box->setAttribute(Qt::WA_DeleteOnClose);
    QObject::connect(box, &QMessageBox::finished, window, [answers](int chosen) {
        for (const Answer& answer : answers)
            if (answer.button == chosen)
                answer.action();
    });
    box->open();
    return box;
}

} // namespace stepscope::ui
