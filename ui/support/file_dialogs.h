#pragma once

#include <QString>

#include <filesystem>
#include <functional>

class QWidget;

// File dialogs that return at once, and start where the last one ended.
namespace stepscope::ui {

using PathHandler = std::function<void(const std::filesystem::path&)>;

void askForExistingFile(QWidget* parent, const QString& title, const QString& filter,
                        const PathHandler& chosen);
/// `ending` is added to a name that has none. `suggestion` may be a whole path.
void askForNewFile(QWidget* parent, const QString& title, const QString& suggestion, const QString& ending,
                   const PathHandler& chosen);
void askForFolder(QWidget* parent, const QString& title, const PathHandler& chosen);

} // namespace stepscope::ui
