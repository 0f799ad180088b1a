#include "ui/plots/caption.h"

#include <QFontMetricsF>
#include <QPainter>

namespace stepscope::ui {

Caption::Caption(const Figure& figure, const PlotStyle& style, QSizeF canvas)
    : style_(style), canvas_(canvas) {
    const double unit = style.unit;
    const double width = canvas.width() - (16 * unit);
    std::vector<std::pair<std::string, Look>> entries;
    const std::vector<Look> looks = looksOf(figure, style);
    for (std::size_t i = 0; i < looks.size(); ++i)
        if (!figure.series[i].legend.empty())
            entries.emplace_back(figure.series[i].legend, looks[i]);
    for (const Guide& guide : figure.guides)
        if (!guide.legend.empty())
            entries.emplace_back(guide.legend, lookOf(guide.pen, style));

    // The title of a panel, which has no legend, is no larger than the other text.
    for (const Label& line :
         Label::wrapped(figure.title, entries.empty() ? style.font : style.scaledFont(1.12), width)) {
        titleHeight_ = std::max(titleHeight_, (entries.empty() ? 1 : 4) * unit);
        title_.push_back({line, {(canvas.width() - line.width()) / 2, titleHeight_ + line.ascent()}});
        titleHeight_ += line.height();
    }
    const QFont small = style.scaledFont(0.88);
    std::vector<Label> notes = Label::wrapped(style.notes ? joined(figure.notes, " ") : "", small, width);
    while (notes.size() > 1 && heightOf(notes) > canvas.height() / 3) {
        const std::string rest = notes[notes.size() - 2].text() + " …";
        notes.pop_back();
        notes.back() = Label::fitted(rest, small, width);
    }
    below_ = notes.empty() ? 0 : heightOf(notes) + (4 * unit);
    for (double top = canvas.height() - below_; const Label& line : notes) {
        notes_.push_back({line, {8 * unit, top + line.ascent()}});
        top += line.height();
    }
    // A long legend first gets smaller, and is cut short only when it would crowd out the plot.
    layOutLegend(entries, style.font, infinity);
    if (above_ - titleHeight_ > canvas.height() / 5)
        layOutLegend(entries, small, canvas.height() * 0.38);
}

void Caption::centreTitleOver(const QRectF& area) {
    for (auto& [label, start] : title_)
        start.setX(std::max(std::min(area.center().x() - (label.width() / 2),
                                     canvas_.width() - label.width() - (4 * style_.unit)),
                            0.0));
}

void Caption::layOutLegend(std::vector<std::pair<std::string, Look>> entries, const QFont& font,
                           double mostHeight) {
    const double unit = style_.unit;
    const double available = canvas_.width() - (16 * unit);
    const double line = Label("", font).height();
    entries_.clear();
    double top = titleHeight_ + (entries.empty() && !title_.empty() ? 0 : 4 * unit);
    for (std::size_t next = 0; next < entries.size();) {
        if (top - titleHeight_ + (2 * line) > mostHeight && entries.size() - next > 2) {
            entries[next] = {"and " + countText(entries.size() - next) + " more", {}};
            entries.resize(next + 1);
        }
        const std::size_t first = next;
        double width = 0;
        double height = line;
        for (; next < entries.size(); ++next) {
            const auto& [text, look] = entries[next];
            const double sampleWidth =
                (look.line.style() == Qt::NoPen ? 12 : (style_.print ? 30 : 20)) * unit;
            const Label label = Label::fitted(text, font, available - sampleWidth - (4 * unit));
            const QRectF sample(width + (next == first ? 0 : 11 * unit), top, sampleWidth, line);
            const double end = sample.right() + (4 * unit) + label.width();
            if (end > available && next > first)
                break;
            entries_.push_back({label, look, sample});
            width = end;
            height = std::max(height, label.height());
        }
        for (Entry& entry : std::span(entries_).subspan(first))
            entry.sample.translate((canvas_.width() - width) / 2, (height - line) / 2);
        top += height + unit;
    }
    above_ = top;
}

void Caption::draw(QPainter& painter) const {
    const double unit = style_.unit;
    painter.setRenderHint(QPainter::Antialiasing);
    for (const std::vector<Line>* const lines : {&title_, &notes_}) {
        painter.setPen(lines == &title_ ? style_.foreground : style_.tint(0.72));
        for (const auto& [label, start] : *lines)
            label.draw(painter, start);
    }
    for (const auto& [label, look, sample] : entries_) {
        const QPointF centre = sample.center();
        if (look.fill.alpha() > 0) {
            painter.setPen(QPen(style_.tint(0.5), 0.7 * unit));
            painter.setBrush(look.fill);
            painter.drawRect(QRectF(sample.left(), centre.y() - (5 * unit), sample.width(), 10 * unit));
        }
        painter.setPen(look.line);
        if (look.line.style() != Qt::NoPen)
            painter.drawLine(QPointF(sample.left(), centre.y()), QPointF(sample.right(), centre.y()));
        Look small = look;
        small.markerRadius = std::clamp(look.markerRadius, 2.6 * unit, 4.2 * unit);
        drawMarker(painter, small, centre, style_);
        painter.setPen(style_.foreground);
        label.draw(painter,
                   {sample.right() + (4 * unit), sample.top() + QFontMetricsF(label.font()).ascent()});
    }
}

} // namespace stepscope::ui
