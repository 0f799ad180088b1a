#include "ui/forms/value_slider.h"

#include "core/view/figure.h"
#include "ui/support/plot_style.h"
#include "ui/support/qt_text.h"
#include "ui/support/widgets.h"

#include <QMouseEvent>
#include <QPainter>
#include <QStyleOptionSlider>
#include <utility>

namespace stepscope::ui {
namespace {

/// A limit to three digits. It is rounded down, unless it is a round number but for a computer's rounding.
std::string limitText(double limit) {
    const double unit = std::pow(10.0, std::floor(std::log10(limit)) - 2);
    return roundedText(unit * std::floor((limit / unit) + 1e-4), 3);
}

} // namespace

ValueSlider::ValueSlider(QWidget* parent) : QSlider(Qt::Horizontal, parent) {
    ignoreWheelUnlessFocused(this);
    connect(this, &QSlider::valueChanged, this, [this](int position) { emit picked(valueAt(position)); });
    connect(this, &QSlider::sliderReleased, this, &ValueSlider::finished);
}

void ValueSlider::setScale(const Interval& range, bool logarithmic, bool whole) {
    if (isSliderDown())
        return;
    if (range_ != range || logarithmic_ != logarithmic)
        update();
    range_ = range;
    logarithmic_ = logarithmic;
    whole_ = whole;
    const bool fewValues = whole && range.width() <= 20;
    const QSignalBlocker quiet(this);
    setRange(0, fewValues ? static_cast<int>(range.width()) : 1000);
    setSingleStep(fewValues ? 1 : 5);
    setPageStep(fewValues ? 1 : 50);
}

double ValueSlider::valueAt(int position) const {
    const double value = range_.at(static_cast<double>(position) / maximum(), logarithmic_);
    if (whole_)
        return std::round(rounded(value, 2));
    const double resolution = std::pow(10.0, std::floor(std::log10(range_.width() / maximum())));
    return logarithmic_ ? rounded(value, 3) : rounded(std::round(value / resolution) * resolution, 12);
}

void ValueSlider::showValue(double value) {
    // Several positions may round to one value, and arrow keys must be able to walk across them.
    if (isSliderDown() || valueAt(this->value()) == value)
        return;
    const double fraction = range_.fractionOf(value, logarithmic_);
    const QSignalBlocker quiet(this);
    setValue(fraction > 0 ? static_cast<int>(std::lround(std::min(fraction, 1.0) * maximum())) : 0);
}

void ValueSlider::setLimit(std::optional<double> limit, std::optional<double> unsafe) {
    if (limit_ == limit && unsafe_ == unsafe)
        return;
    limit_ = limit;
    unsafe_ = unsafe;
    followMarks();
}

void ValueSlider::setProved(std::optional<double> proved) {
    if (std::exchange(proved_, proved) != proved)
        followMarks();
}

QString ValueSlider::marksText(double smoothness) const {
    Texts parts;
    if (unsafe_ > 0 && rounded(*unsafe_, 3) < rounded(limit_.value_or(infinity), 3))
        parts.push_back("unsafe above " + limitText(*unsafe_));
    else if (limit_ == infinity)
        parts.emplace_back("stable for all a");
    else if (limit_ > 0)
        parts.push_back("stable to " + limitText(*limit_) +
                        (smoothness > 0 ? " = " + limitText(*limit_ * smoothness) + "/L" : ""));
    else if (limit_)
        parts.emplace_back("no stable a");
    if (proved_ > 0 && proved_ < infinity)
        parts.push_back("proved to " + limitText(*proved_));
    return qText(joined(parts, ", "));
}

void ValueSlider::followMarks() {
    const auto isDrawn = [](std::optional<double> mark) { return mark > 0 && mark < infinity; };
    Texts lines;
    if (isDrawn(limit_))
        lines.push_back("The red mark is at a = " + roundedText(*limit_) +
                        ". With a larger step, the error grows on some quadratic with this L.");
    if (isDrawn(unsafe_) && rounded(*unsafe_, 3) < rounded(limit_.value_or(infinity), 3))
        lines.push_back("The track is red from a = " + roundedText(*unsafe_) +
                        ". From there, this run's own iterations are unsafe on quadratics.");
    if (isDrawn(proved_))
        lines.push_back("The green mark is at a = " + roundedText(*proved_) +
                        ". It is about the largest step for which convergence is proved.");
    setToolTip(lines.empty() ? QString() : tooltipText(joined(lines, " ")));
    update();
    emit marksChanged();
}

QRect ValueSlider::handleRectAt(int position) const {
    QStyleOptionSlider option;
    initStyleOption(&option);
    option.sliderPosition = position;
    return style()->subControlRect(QStyle::CC_Slider, &option, QStyle::SC_SliderHandle, this);
}

void ValueSlider::paintEvent(QPaintEvent* event) {
    QSlider::paintEvent(event);
    const auto pixelOf = [this](double fraction) {
        return handleRectAt(static_cast<int>(std::lround(fraction * maximum()))).center().x();
    };
    const PlotStyle colours = PlotStyle::forScreen(palette(), font());
    QPainter painter(this);
    // To the left of its value, so that it shows beside the red mark where the two agree.
    if (const double share = proved_ ? range_.fractionOf(*proved_, logarithmic_) : -1;
        share >= 0 && share <= 1)
        painter.fillRect(pixelOf(share) - 3, 0, 3, height(), colours.goodColour());
    const auto fractionOf = [this](std::optional<double> value) {
        return value ? std::max(range_.fractionOf(*value, logarithmic_), 0.0) : infinity;
    };
    const double fraction = std::min(fractionOf(limit_), fractionOf(unsafe_));
    if (!(fraction <= 1))
        return;
    const QRect handle = handleRectAt(sliderPosition());
    const int x = pixelOf(fraction);
    QColor alarm = colours.colour(ink::alarm);
    if (fractionOf(limit_) <= 1)
        painter.fillRect(pixelOf(fractionOf(limit_)), 0, 2, height(), alarm);
    painter.setClipRegion(QRegion(rect()).subtracted(handle));
    alarm.setAlphaF(0.45F);
    painter.fillRect(x, handle.center().y() - 2, width() - x - 1, 5, alarm);
}

void ValueSlider::mousePressEvent(QMouseEvent* event) {
    // A press on the track takes the handle there and goes on as a drag.
    if (event->button() == Qt::LeftButton &&
        !handleRectAt(sliderPosition()).contains(event->position().toPoint())) {
        const int first = handleRectAt(0).center().x();
        setValue(QStyle::sliderValueFromPosition(0, maximum(), event->position().toPoint().x() - first,
                                                 handleRectAt(maximum()).center().x() - first));
    }
    QSlider::mousePressEvent(event);
}

void ValueSlider::focusOutEvent(QFocusEvent* event) {
    QSlider::focusOutEvent(event);
    emit finished();
}

} // namespace stepscope::ui
