#pragma once

#include <QWidget>

class QListWidget;
class QTextBrowser;
namespace stepscope::ui {

/// The manual, from the pages compiled into the program.
class HelpWindow : public QWidget {
    Q_OBJECT

public:
    explicit HelpWindow(QWidget* parent);

    /// `heading` may be the text of one, or the anchor that links use for it.
    void showPage(const QString& page, const QString& heading = {});

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void polishPage();

    QListWidget* pages_;
    QTextBrowser* browser_;
};

} // namespace stepscope::ui
