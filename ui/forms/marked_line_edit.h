#pragma once

#include <QLineEdit>

namespace stepscope::ui {

/// A text field that can show that its content is wrong, and where.
class MarkedLineEdit : public QLineEdit {
    Q_OBJECT

public:
    using QLineEdit::QLineEdit;

    /// `column` counts characters from 1; 0 underlines none.
    void mark(int column);
    void clearMark();
    [[nodiscard]] bool marked() const { return column_ >= 0; }
    [[nodiscard]] int markedColumn() const { return column_; }

protected:
    void paintEvent(QPaintEvent* event) override;
    bool event(QEvent* event) override;

private:
    int column_ = -1;
};

} // namespace stepscope::ui
