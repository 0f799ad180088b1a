#include "ui/support/file_dialogs.h"

#include "ui/support/qt_text.h"

#include <QFileDialog>

namespace stepscope::ui {
namespace {

QFileDialog* makeDialog(QWidget* parent, const QString& title, const PathHandler& chosen) {
    static QString lastFolder = QDir::currentPath();
    auto* const dialog = new QFileDialog(parent, title, lastFolder);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    QObject::connect(dialog, &QFileDialog::fileSelected, parent, [chosen](const QString& path) {
        lastFolder = QFileInfo(path).absolutePath();
        chosen(pathOf(path));
    });
    return dialog;
}

} // namespace

void askForExistingFile(QWidget* parent, const QString& title, const QString& filter,
                        const PathHandler& chosen) {
    QFileDialog* const dialog = makeDialog(parent, title, chosen);
    dialog->setFileMode(QFileDialog::ExistingFile);
    dialog->setNameFilter(filter);
    dialog->open();
}

void askForNewFile(QWidget* parent, const QString& title, const QString& suggestion, const QString& ending,
                   const PathHandler& chosen) {
    QFileDialog* const dialog = makeDialog(parent, title, chosen);
    dialog->setAcceptMode(QFileDialog::AcceptSave);
    dialog->setNameFilter(QObject::tr("%1 files (*.%2)").arg(ending.toUpper(), ending));
    dialog->setDefaultSuffix(ending);
    dialog->selectFile(suggestion.endsWith("." + ending) ? suggestion : suggestion + "." + ending);
    dialog->open();
}

void askForFolder(QWidget* parent, const QString& title, const PathHandler& chosen) {
    QFileDialog* const dialog = makeDialog(parent, title, chosen);
    dialog->setFileMode(QFileDialog::Directory);
    dialog->setOption(QFileDialog::ShowDirsOnly);
    dialog->open();
}

} // namespace stepscope::ui
