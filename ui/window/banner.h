#pragma once

#include <QFrame>

#include <functional>

class QHBoxLayout;
class QLabel;
namespace stepscope::ui {

/// A strip above the plots for a message that should stay until it is dealt with. Unlike a dialog, it blocks
/// nothing.
class Banner : public QFrame {
    Q_OBJECT

public:
    struct Button {
        QString name;
        QString text;
        std::function<void()> action;
        bool closes = true; ///< Whether a click also closes the banner.
    };

    Banner(const QString& name, QWidget* parent);

    void showMessage(const QString& text, bool alarming = false, const std::vector<Button>& buttons = {});
    [[nodiscard]] QString text() const;
    [[nodiscard]] bool alarming() const { return alarming_; }

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    QLabel* label_;
    QHBoxLayout* buttons_;
    bool alarming_ = false;
};

} // namespace stepscope::ui
