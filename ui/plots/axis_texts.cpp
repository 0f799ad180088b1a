#include "ui/plots/axis_texts.h"

#include "core/formula/label.h"
#include "ui/plots/data_painter.h"

#include <QFontMetricsF>
#include <QPainter>

namespace stepscope::ui {
namespace {

// In the style's units.
constexpr double labelDistance = 7;
constexpr double outerPadding = 4;

/// A title that is longer than its axis breaks into two lines.
std::vector<Label> titleLines(const std::string& title, const QFont& font, double available) {
    if (Label whole(title, font); whole.width() <= available)
        return {std::move(whole)};
    std::array<Texts, 2> halves;
    for (std::size_t length = 0; const std::string& word : wordsOfLabel(title)) {
        halves.at(length <= title.size() * 2 / 5 ? 0 : 1).push_back(word);
        length += word.size() + 1;
    }
    std::vector<Label> lines;
    for (const Texts& half : halves)
        if (!half.empty())
            lines.push_back(Label::fitted(joined(half, " "), font, available));
    return lines;
}

/// Centred on `top`, in a frame that is turned by `degrees`.
void drawTitle(QPainter& painter, const std::vector<Label>& lines, QPointF top, double degrees) {
    painter.save();
    painter.translate(top);
    painter.rotate(degrees);
    for (double y = 0; const Label& line : lines) {
        line.draw(painter, {-line.width() / 2, y + line.ascent()});
        y += line.height();
    }
    painter.restore();
}

} // namespace

AxisText::AxisText(const Axis& shown, double length, bool horizontal, const PlotStyle& style) : axis(shown) {
    const double line = QFontMetricsF(style.font).height();
    double widest = 0;
    // Fewer ticks until their labels stand clear of each other.
    for (int attempt = 0; attempt < 5; ++attempt) {
        ticks = ticksFor(axis, length / (line * (horizontal ? 4.4 : 2.5) * std::pow(1.5, attempt)));
        labels.clear();
        widest = 0;
        double needed = 0;
        for (const std::string& label : ticks.labels) {
            needed += labels.emplace_back(label, style.font).width() + line;
            widest = std::max(widest, labels.back().width());
        }
        if (!horizontal || needed < length)
            break;
    }
    if (!labels.empty())
        overhang = (labels.back().width() / 2) -
                   (length * (1 - axis.range.fractionOf(ticks.major.back(), axis.logarithmic)));
    title = titleLines(axis.title, style.font, length + (2 * line));
    room = (labelDistance * style.unit) + (horizontal ? line + style.unit : widest + (4 * style.unit)) +
           heightOf(title);
}

AxisTexts::AxisTexts(const PlotFrame& frame, const std::optional<Axis>& scale, const PlotStyle& style)
    : x(frame.x, frame.area.width(), true, style), y(frame.y, frame.area.height(), false, style) {
    if (scale)
        bar.emplace(*scale, frame.area.height(), false, style);
    const double right =
        bar ? ((barGap + barWidth) * style.unit) + bar->room : std::max(x.overhang, 4 * style.unit);
    margins = QMarginsF(y.room, outerPadding * style.unit, right, x.room) + (outerPadding * style.unit);
}

void AxisTexts::draw(QPainter& painter, const QRectF& area, const PlotStyle& style) const {
    const double gap = labelDistance * style.unit;
    const double half = QFontMetricsF(style.font).capHeight() / 2;
    const auto each = [&painter](const AxisText& text, const auto& startOf) {
        for (std::size_t i = 0; i < text.labels.size(); ++i)
            text.labels[i].draw(
                painter, startOf(text.axis.range.fractionOf(text.ticks.major[i], text.axis.logarithmic),
                                 text.labels[i]));
    };
    const QRectF outer = area + (margins - (outerPadding * style.unit));
    painter.setPen(style.foreground);
    each(x, [&](double share, const Label& label) {
        return QPointF(area.left() + (share * area.width()) - (label.width() / 2),
                       area.bottom() + gap + label.ascent());
    });
    each(y, [&](double share, const Label& label) {
        return QPointF(area.left() - gap - label.width(), area.bottom() - (share * area.height()) + half);
    });
    drawTitle(painter, x.title, {area.center().x(), area.bottom() + x.room - heightOf(x.title)}, 0);
    drawTitle(painter, y.title, {outer.left(), area.center().y()}, -90);
    if (!bar)
        return;
    const double edge = area.right() + ((barGap + barWidth) * style.unit);
    each(*bar, [&](double share, const Label&) {
        return QPointF(edge + gap, area.bottom() - (share * area.height()) + half);
    });
    drawTitle(painter, bar->title, {edge + bar->room, area.center().y()}, 90);
}

} // namespace stepscope::ui
