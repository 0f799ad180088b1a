#include "ui/window/method_paster.h"

#include "core/method/equations/translation.h"
#include "core/method/flow/flow_equation.h"
#include "ui/forms/rule_edit.h"
#include "ui/panels/rule_dialog.h"

#include <QApplication>
#include <QClipboard>
#include <QKeyEvent>

namespace stepscope::ui {
namespace {

std::string methodOnClipboard() {
    const std::string text = QGuiApplication::clipboard()->text().toStdString();
    return equations::looksLikeMethod(text) || flows::looksLikeFlow(text) ? text : "";
}

} // namespace

MethodPaster::MethodPaster(Workspace& workspace, QWidget& window)
    : QObject(&window), workspace_(workspace), window_(window) {
    QApplication::instance()->installEventFilter(this);
}

void MethodPaster::offer() const {
    (new RuleDialog(workspace_, {{"method", std::string("rule")}, {"rule", methodOnClipboard()}},
                    std::nullopt, &window_))
        ->open();
}

/// A text field would take the key from the menu's shortcut, and paste the equations as its value.
bool MethodPaster::eventFilter(QObject* watched, QEvent* event) {
    if (event->type() != QEvent::ShortcutOverride ||
        !dynamic_cast<QKeyEvent*>(event)->matches(QKeySequence::Paste))
        return false;
    const auto* const widget = qobject_cast<QWidget*>(watched);
    return widget != nullptr && widget->window() == &window_ &&
           qobject_cast<const RuleEdit*>(widget) == nullptr && !methodOnClipboard().empty();
}

} // namespace stepscope::ui
