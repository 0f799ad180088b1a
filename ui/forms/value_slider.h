#pragma once

#include "core/base/numbers.h"

#include <QSlider>

#include <optional>

namespace stepscope::ui {

/// A slider over real numbers, linear or logarithmic, which can show a limit.
class ValueSlider : public QSlider {
    Q_OBJECT

public:
    explicit ValueSlider(QWidget* parent);

    /// Neither emits `picked`. The range stays as it is while the slider is held.
    void setScale(const Interval& range, bool logarithmic, bool whole);
    void showValue(double value);
    /// A red mark stands at `limit`. The track is red from there on, or from `unsafe` if that is less.
    void setLimit(std::optional<double> limit, std::optional<double> unsafe = std::nullopt);
    [[nodiscard]] std::optional<double> limit() const { return limit_; }
    [[nodiscard]] std::optional<double> unsafe() const { return unsafe_; }
    /// A green mark: how far a proof reaches.
    void setProved(std::optional<double> proved);
    [[nodiscard]] std::optional<double> proved() const { return proved_; }
    /// The numbers of the marks, in a few words. The tooltip explains them. With an L above 0, the red mark
    /// is also given as a multiple of 1/L.
    [[nodiscard]] QString marksText(double smoothness) const;
    /// The value that a position stands for, rounded as a person would type it.
    [[nodiscard]] double valueAt(int position) const;

signals:
    void picked(double value);
    /// The drag, or the run of key presses, is over.
    void finished();
    void marksChanged();

protected:
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void focusOutEvent(QFocusEvent* event) override;

private:
    [[nodiscard]] QRect handleRectAt(int position) const;
    void followMarks();

    Interval range_{0, 1};
    bool logarithmic_ = false;
    bool whole_ = false;
    std::optional<double> limit_;
    std::optional<double> unsafe_;
    std::optional<double> proved_;
};

} // namespace stepscope::ui
