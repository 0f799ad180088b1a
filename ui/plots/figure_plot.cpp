#include "ui/plots/figure_plot.h"

#include "ui/plots/data_painter.h"

#include <QPicture>
#include <qcustomplot.h>

namespace stepscope::ui {
namespace {

class FixedTicker : public QCPAxisTicker {
public:
    explicit FixedTicker(Ticks ticks) : ticks_(std::move(ticks)) {}

    void generate(const QCPRange& /*range*/, const QLocale& /*locale*/, QChar /*format*/, int /*precision*/,
                  QVector<double>& major, QVector<double>* minor, QVector<QString>* /*labels*/) override {
        major = {ticks_.major.begin(), ticks_.major.end()};
        if (minor != nullptr)
            *minor = {ticks_.minor.begin(), ticks_.minor.end()};
    }

private:
    Ticks ticks_;
};

class PaintedLayer : public QCPLayerable {
public:
    PaintedLayer(QCustomPlot* plot, const QString& layer, std::function<void(QPainter&)> paint)
        : QCPLayerable(plot, layer), paint_(std::move(paint)) {}

protected:
    void applyDefaultAntialiasingHint(QCPPainter* /*painter*/) const override {}
    void draw(QCPPainter* painter) override {
        painter->setRenderHint(QPainter::LosslessImageRendering);
        paint_(*painter);
    }

private:
    std::function<void(QPainter&)> paint_;
};

/// Within what QCustomPlot accepts.
Interval drawable(Interval range, bool logarithmic) {
    const double least = logarithmic ? 1e-270 : -1e240;
    range = {std::clamp(range.low, least, 1e240), std::clamp(range.high, least, 1e240)};
    if (logarithmic)
        range.low = std::max(range.low, range.high * 1e-300);
    return range.width() > 1e-270 ? range.padded(0, logarithmic)
                                  : Interval{range.low, range.low + std::max(1e-269, std::abs(range.low))};
}

void setAxis(QCPAxis* target, const AxisText& text) {
    target->setScaleType(QCPAxis::stLinear);
    target->setRange(text.axis.range.low, text.axis.range.high);
    target->setScaleType(text.axis.logarithmic ? QCPAxis::stLogarithmic : QCPAxis::stLinear);
    target->setTicker(QSharedPointer<FixedTicker>::create(text.ticks));
}

/// Widens one range until a unit is as long on both.
void equalise(PlotFrame& frame) {
    const double perPixel =
        std::max(frame.x.range.width() / frame.area.width(), frame.y.range.width() / frame.area.height());
    for (const auto& [range, pixels] :
         {std::pair(&frame.x.range, frame.area.width()), std::pair(&frame.y.range, frame.area.height())})
        *range = {range->centre() - (perPixel * pixels / 2), range->centre() + (perPixel * pixels / 2)};
}

} // namespace

FigurePlot::FigurePlot(QWidget* parent)
    : QWidget(parent), plot_(new QCustomPlot(this)), figure_(std::make_shared<Figure>()) {
    plot_->setAttribute(Qt::WA_TransparentForMouseEvents);
    plot_->setFocusPolicy(Qt::NoFocus);
    plot_->axisRect()->setAutoMargins(QCP::msNone);
    ownLayers_[0] = new PaintedLayer(plot_, "main", [this](QPainter& painter) {
        drawData(painter, *figure_, frame_, style_);
        if (figure_->heat)
            drawColourBar(painter, frame_, style_);
    });
    ownLayers_[1] = new PaintedLayer(plot_, "legend", [this](QPainter& painter) {
        texts_.draw(painter, frame_.area, style_);
        caption_.draw(painter);
    });
    // Nothing is drawn on the overlay, whose own buffer would double the cost of each frame.
    plot_->layer("overlay")->setMode(QCPLayer::lmLogical);
    connect(plot_, &QCustomPlot::beforeReplot, this, &FigurePlot::layOut);
    connect(plot_, &QCustomPlot::afterReplot, this, &FigurePlot::drawn);
    setPlotStyle(PlotStyle::forScreen(palette(), font()));
}

void FigurePlot::setFigure(FigurePointer figure, const std::optional<Box>& held) {
    held_ = held;
    figure_ = std::move(figure);
    redraw();
}

std::string FigurePlot::textAt(QPointF pixel) const {
    if (!figure_ || frame_.area.contains(pixel))
        return {};
    if (pixel.y() < frame_.area.top()) {
        for (const auto& [label, look, sample] : caption_.legend())
            if (sample.adjusted(0, 0, label.width() + (6 * style_.unit), 0).contains(pixel))
                return label.text();
        return {};
    }
    if (pixel.y() > height() - caption_.heightBelow())
        return joined(figure_->notes, " ");
    if (pixel.y() > frame_.area.bottom())
        return figure_->x.title;
    if (pixel.x() < frame_.area.left())
        return figure_->y.title;
    return figure_->heat ? figure_->heat->scale.title : "";
}

void FigurePlot::holdRanges(const std::optional<Box>& box) {
    if (std::exchange(held_, box) != box && box)
        redraw();
}

void FigurePlot::redraw() {
    // QCustomPlot reads the ratio only once, and the window may since have moved to another screen.
    plot_->setBufferDevicePixelRatio(devicePixelRatioF());
    plot_->replot(QCustomPlot::rpQueuedRefresh);
}

void FigurePlot::resizeEvent(QResizeEvent* /*event*/) {
    plot_->setGeometry(rect());
}

void FigurePlot::changeEvent(QEvent* event) {
    if (event->type() != QEvent::PaletteChange && event->type() != QEvent::FontChange)
        return;
    setPlotStyle(PlotStyle::forScreen(palette(), font()));
    redraw();
}

void FigurePlot::setPlotStyle(const PlotStyle& style) {
    style_ = style;
    const auto pixels = [&style](double units) { return static_cast<int>(std::lround(units * style.unit)); };
    const QPen frame(style.tint(style.vector ? 1 : 0.6), style.vector ? 0.9 * style.unit : 1, Qt::SolidLine,
                     Qt::SquareCap);
    plot_->setBackground(style.background);
    for (QCPAxis* const axis : {plot_->xAxis, plot_->yAxis, plot_->yAxis2}) {
        axis->setBasePen(frame);
        axis->setTickPen(frame);
        axis->setSubTickPen(frame);
        axis->setTickLength(0, pixels(4));
        axis->setSubTickLength(0, pixels(2));
        axis->setTickLabels(false);
        axis->setAntialiased(style.vector);
        axis->grid()->setAntialiased(style.vector);
        axis->grid()->setPen(QPen(style.tint(0.1), style.vector ? 0.7 * style.unit : 1));
        axis->grid()->setZeroLinePen(Qt::NoPen);
    }
    plot_->yAxis2->setOffset(pixels(barGap + barWidth));
}

void FigurePlot::setAxes() {
    frame_.x = figure_->x;
    frame_.y = figure_->y;
    frame_.x.range = drawable(held_ ? held_->x : frame_.x.range, frame_.x.logarithmic);
    frame_.y.range = drawable(held_ ? held_->y : frame_.y.range, frame_.y.logarithmic);
    if (figure_->equalAxes)
        equalise(frame_);
    std::optional<Axis> scale;
    if (figure_->heat) {
        scale = figure_->heat->scale;
        scale->range = drawable(scale->range, scale->logarithmic);
    }
    texts_ = AxisTexts(frame_, scale, style_);
    texts_.margins = texts_.margins | room_.axes;
}

void FigurePlot::layOut() {
    const QRect viewport = plot_->viewport();
    caption_ = Caption(*figure_, style_, viewport.size());
    const QMarginsF caption = room_.caption | QMarginsF(0, caption_.heightAbove(), 0, caption_.heightBelow());
    const QMarginsF spared = room_.tight ? QMarginsF() : QMarginsF(50, 0, 20, 0) * style_.unit;
    // Ticks depend on the area and the area on the ticks' labels, so go round until they agree.
    if (frame_.area.isEmpty())
        frame_.area = QRectF({}, QSizeF(viewport.size()).expandedTo({20, 20}) * 0.8);
    for (int round = 0; round < 4; ++round) {
        setAxes();
        const QMargins margins = ((texts_.margins | spared) + caption).toMargins();
        plot_->axisRect()->setMargins(margins);
        // QCustomPlot maps onto left + width and bottom − height, with QRect's bottom.
        const QRect inner = viewport - margins;
        const QRectF area(inner.left(), inner.top() - 1, std::max(inner.width(), 10),
                          std::max(inner.height(), 10));
        if (std::exchange(frame_.area, area) == area)
            break;
    }
    setAxis(plot_->xAxis, texts_.x);
    setAxis(plot_->yAxis, texts_.y);
    plot_->yAxis2->setVisible(texts_.bar.has_value());
    if (texts_.bar)
        setAxis(plot_->yAxis2, *texts_.bar);
}

Sheet FigurePlot::sheetFor(const FigurePointer& figure, const PlotStyle& style, QSize size,
                           const SheetRoom& room) {
    FigurePlot widget;
    widget.figure_ = figure;
    widget.room_ = room;
    widget.setPlotStyle(style);
    QCustomPlot& plot = *widget.plot_;
    plot.setViewport({{}, size});
    plot.setBackground(QBrush());
    widget.layOut();
    for (QCPLayerable* const layer : widget.ownLayers_)
        layer->setVisible(false);
    QPicture picture;
    QCPPainter painter(&picture);
    painter.setModes(QCPPainter::pmVectorized | QCPPainter::pmNonCosmetic);
    plot.toPainter(&painter, size.width(), size.height());
    painter.end();
    return {style, size, widget.frame_, widget.texts_, QByteArray(picture.data(), picture.size())};
}

} // namespace stepscope::ui
