#include "ui/plots/caption.h"

#include "ui/support/qt_text.h"

#include <QFontMetricsF>
#include <QPainter>

namespace stepscope::ui {
namespace {

constexpr int titleFlags = static_cast<int>(Qt::AlignHCenter) | Qt::TextWordWrap;
constexpr int noteFlags = static_cast<int>(Qt::AlignLeft) | Qt::TextWordWrap;

QFont titleFont(const PlotStyle& style) {
    return style.scaledFont(1.12);
}
QFont noteFont(const PlotStyle& style) {
    return style.scaledFont(0.88);
}

} // namespace

QString labelText(std::string_view text) {
    QString label = qText(text);
    for (QChar& c : label)
        if (c.category() == QChar::Other_Control || c.isNonCharacter())
            c = ' ';
    return label;
}

Caption::Caption(const Figure& figure, const PlotStyle& style, QSizeF canvas)
    : style_(style), canvas_(canvas), title_(labelText(figure.title)),
      notes_(style.notes ? labelText(joined(figure.notes, " ")) : QString()) {
    const QRectF column(0, 0, canvas.width() - (16 * style.unit), canvas.height());
    if (!title_.isEmpty())
        titleHeight_ = QFontMetricsF(titleFont(style)).boundingRect(column, titleFlags, title_).height() +
                       (4 * style.unit);
    if (!notes_.isEmpty())
        below_ = std::min(QFontMetricsF(noteFont(style)).boundingRect(column, noteFlags, notes_).height() +
                              (4 * style.unit),
                          canvas.height() / 3);

    std::vector<Entry> entries;
    const std::vector<Look> looks = looksOf(figure, style);
    for (std::size_t i = 0; i < looks.size(); ++i)
        if (!figure.series[i].legend.empty())
            entries.push_back({labelText(figure.series[i].legend), looks[i]});
    for (const Guide& guide : figure.guides)
        if (!guide.legend.empty())
            entries.push_back({labelText(guide.legend), lookOf(guide.pen, style)});
    // A long legend first gets smaller, and is cut short only when it would crowd out the plot.
    layOutLegend(entries, style.font, infinity);
    if (above_ - titleHeight_ > canvas.height() / 5)
        layOutLegend(entries, noteFont(style), canvas.height() * 0.38);
}

void Caption::layOutLegend(std::vector<Entry> entries, const QFont& font, double mostHeight) {
    const QFontMetricsF metrics(font);
    const double unit = style_.unit;
    const double available = canvas_.width() - (16 * unit);
    legendFont_ = font;
    entries_.clear();
    double top = titleHeight_ + (4 * unit);
    for (std::size_t next = 0; next < entries.size(); top += metrics.height() + unit) {
        if (top - titleHeight_ + (2 * metrics.height()) > mostHeight && entries.size() - next > 2) {
            entries[next] = {QStringLiteral("and %1 more").arg(entries.size() - next)};
            entries.resize(next + 1);
        }
        const std::size_t first = next;
        double width = 0;
        for (; next < entries.size(); ++next) {
            Entry& entry = entries[next];
            const double sampleWidth =
                (entry.look.line.style() == Qt::NoPen ? 12 : (style_.print ? 30 : 20)) * unit;
            entry.text =
                metrics.elidedText(entry.text, Qt::ElideMiddle, available - sampleWidth - (4 * unit));
            entry.sample = {width + (next == first ? 0 : 11 * unit), top, sampleWidth, metrics.height()};
            const double end = entry.sample.right() + (4 * unit) + metrics.horizontalAdvance(entry.text);
            if (end > available && next > first)
                break;
            width = end;
        }
        for (std::size_t i = first; i < next; ++i)
            entries_.emplace_back(entries[i]).sample.translate((canvas_.width() - width) / 2, 0);
    }
    above_ = top;
}

void Caption::draw(QPainter& painter) const {
    const double unit = style_.unit;
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(style_.foreground);
    painter.setFont(titleFont(style_));
    painter.drawText(QRectF(8 * unit, 4 * unit, canvas_.width() - (16 * unit), titleHeight_), titleFlags,
                     title_);
    painter.setPen(style_.tint(0.72));
    painter.setFont(noteFont(style_));
    painter.drawText(QRectF(8 * unit, canvas_.height() - below_, canvas_.width() - (16 * unit), below_),
                     noteFlags, notes_);

    painter.setFont(legendFont_);
    const double ascent = QFontMetricsF(legendFont_).ascent();
    for (const auto& [text, look, sample] : entries_) {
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
        painter.drawText(QPointF(sample.right() + (4 * unit), sample.top() + ascent), text);
    }
}

} // namespace stepscope::ui
