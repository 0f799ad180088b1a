#include "tests/support/window_driver.h"

#include "ui/forms/choice_box.h"
#include "ui/panes/pane.h"
#include "ui/panes/pane_grid.h"
#include "ui/plots/interactive_plot.h"
#include "ui/support/qt_text.h"
#include "ui/window/application.h"

#include <QAbstractItemView>
#include <QApplication>
#include <QComboBox>
#include <QLineEdit>
#include <QMenu>
#include <QMessageBox>
#include <QPushButton>
#include <QSettings>
#include <QStandardPaths>
#include <QTemporaryDir>
#include <QTextBrowser>
#include <QWindow>

namespace stepscope::test {

void useFreshProfile() {
    static const QTemporaryDir profile;
    qputenv("XDG_CONFIG_HOME", profile.filePath("config").toUtf8());
    qputenv("XDG_DATA_HOME", profile.filePath("data").toUtf8());
    QDir(profile.filePath("data")).removeRecursively();
    QApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
    QApplication::setQuitOnLastWindowClosed(false);
    ui::setUpApplication();
#ifdef Q_OS_WIN
    // Windows does not read those variables, so each test program keeps its files and settings under a name
    // of its own.
    QApplication::setOrganizationName("stepscope-test-" + QDir(profile.path()).dirName());
    QDir(QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation)).removeRecursively();
#endif
    QSettings().clear();
}

WindowDriver::WindowDriver(const std::string& source, QSize size)
    : window_(std::make_unique<ui::MainWindow>()) {
    window_->resize(size);
    window_->show();
    activate();
    if (!source.empty())
        window_->open(source);
    settle();
}

ui::Pane& WindowDriver::pane(std::size_t index) const {
    return window_->parts().panes->pane(index);
}
ui::InteractivePlot& WindowDriver::plot(std::size_t index) const {
    return find<ui::InteractivePlot>({}, &pane(index));
}
const Figure& WindowDriver::figure(std::size_t index) const {
    return *plot(index).figure();
}

void WindowDriver::activate() const {
    QWidget* const top =
        QApplication::activeModalWidget() != nullptr ? QApplication::activeModalWidget() : window_.get();
    // A pop-up that has closed may still be about to get the focus, and counts as active for its parent.
    QCoreApplication::processEvents();
    top->activateWindow();
    if (!QTest::qWaitFor([top] { return QGuiApplication::focusWindow() == top->windowHandle(); }))
        throw std::runtime_error("the window does not become active");
}

void WindowDriver::waitUntil(const std::function<bool()>& condition) const {
    QEventLoop loop;
    QTimer giveUp;
    giveUp.setSingleShot(true);
    giveUp.start(std::chrono::minutes(3));
    QObject::connect(&giveUp, &QTimer::timeout, &loop, &QEventLoop::quit);
    QObject::connect(&workspace().jobs, &ui::JobRunner::becameIdle, &loop, &QEventLoop::quit);
    QObject::connect(&workspace().studies, &ui::LiveStudy::statusChanged, &loop, &QEventLoop::quit);
    for (std::size_t index = 0; index < paneCount; ++index)
        QObject::connect(&pane(index), &ui::Pane::updated, &loop, &QEventLoop::quit);
    for (;;) {
        // Layouts and deletions that are still queued may start more work.
        QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
        QCoreApplication::processEvents();
        if (condition())
            return;
        if (!giveUp.isActive())
            throw std::runtime_error("waited in vain");
        loop.exec();
    }
}

void WindowDriver::settle() const {
    waitUntil([this] {
        return workspace().jobs.idle() && !workspace().studies.settling() &&
               std::ranges::none_of(window_->findChildren<ui::Pane*>(), &ui::Pane::busy);
    });
}

void WindowDriver::awaitJobs() const {
    waitUntil([this] { return workspace().jobs.idle() && !workspace().studies.settling(); });
}

void WindowDriver::click(const QString& name, QWidget* inside) const {
    QWidget& widget = find(name, inside);
    // Near the left, where a check box has its box.
    QTest::mouseClick(&widget, Qt::LeftButton, {}, {8, widget.height() / 2});
}

void WindowDriver::type(const QString& name, const QString& text, bool commit) const {
    auto& field = find<QLineEdit>(name);
    QTest::mouseClick(&field, Qt::LeftButton);
    field.setFocus();
    QTest::keyClick(&field, Qt::Key_A, Qt::ControlModifier);
    if (text.isEmpty())
        QTest::keyClick(&field, Qt::Key_Backspace);
    QTest::keyClicks(&field, text);
    if (commit)
        QTest::keyClick(&field, Qt::Key_Return);
}

void WindowDriver::pick(const QString& button, const QString& entry) const {
    click(button);
    clickEntry(entry);
}

void WindowDriver::clickEntry(const QString& entry) const {
    auto& menu = find<QMenu>();
    const QPoint place = menu.actionGeometry(window_->findChild<QAction*>(entry)).center();
    // A hand moves the pointer to the entry. Qt 6.8 ignores a click in a menu that has seen no such move.
    for (int step = 1; step <= 10; ++step)
        QTest::mouseMove(menu.windowHandle(), place * step / 10);
    QTest::mouseClick(menu.windowHandle(), Qt::LeftButton, {}, place);
    activate();
}

void WindowDriver::clickOnCard(const QString& words, const QString& after) const {
    auto& card = find<QTextBrowser>("card");
    QTextCursor cursor = card.document()->find(words, card.document()->find(after));
    if (cursor.isNull())
        throw std::runtime_error("the card does not say " + words.toStdString());
    cursor.setPosition(cursor.selectionStart());
    card.setTextCursor(cursor);
    QTest::mouseClick(card.viewport(), Qt::LeftButton, {}, card.cursorRect(cursor).center() + QPoint(2, 0));
}

QString WindowDriver::openedCard() const {
    const auto& card = find<QTextBrowser>("card");
    for (qsizetype closed = card.toPlainText().count(u'▸'); closed > 0; --closed)
        clickOnCard("▸");
    return card.toPlainText();
}

void WindowDriver::choose(const QString& name, const QString& key, QWidget* inside) const {
    auto& box = find<QComboBox>(name, inside);
    const int row = box.findData(key);
    if (row < 0)
        throw std::runtime_error(name.toStdString() + " does not offer " + key.toStdString());
    QTest::keyClick(&box, Qt::Key_Space);
    if (const auto* const grouped = qobject_cast<ui::ChoiceBox*>(&box);
        grouped != nullptr && grouped->isGrouped()) {
        auto& search = find<QLineEdit>("choiceSearch");
        QTest::keyClicks(&search, key);
        QTest::keyClick(&search, Qt::Key_Return);
        activate();
        return;
    }
    QTest::keyClick(box.view(), Qt::Key_Home);
    for (int step = 0; step < row; ++step)
        QTest::keyClick(box.view(), Qt::Key_Down);
    QTest::keyClick(box.view(), Qt::Key_Return);
    activate();
}

void WindowDriver::press(Qt::Key key, Qt::KeyboardModifiers modifiers) const {
    activate();
    QTest::keyClick(QApplication::focusWindow(), key, modifiers);
}

void WindowDriver::drag(QWidget& widget, QPoint from, QPoint to, const std::function<void()>& afterEachStep) {
    static constexpr int steps = 5;
    QTest::mousePress(&widget, Qt::LeftButton, {}, from);
    for (int step = 1; step <= steps; ++step) {
        QTest::mouseMove(&widget, from + (to - from) * step / steps);
        if (afterEachStep)
            afterEachStep();
    }
    QTest::mouseRelease(&widget, Qt::LeftButton, {}, to);
}

void WindowDriver::dragInPlot(std::size_t index, Point from, Point to) const {
    const ui::PlotFrame frame = plot(index).frame();
    drag(plot(index), frame.toPixel(from).toPoint(), frame.toPixel(to).toPoint(), [this] { settle(); });
    settle();
}

void WindowDriver::answerFileDialog(const std::filesystem::path& path) const {
    activate();
    auto& field = find<QLineEdit>("fileNameEdit");
    // Its pop-up would take the focus, as no window manager is there to prevent that.
    field.setCompleter(nullptr);
    type("fileNameEdit", ui::qPath(path));
    settle();
}

void WindowDriver::answerQuestion(int button) const {
    QTest::mouseClick(find<QMessageBox>().button(static_cast<QMessageBox::StandardButton>(button)),
                      Qt::LeftButton);
    settle();
}

} // namespace stepscope::test
