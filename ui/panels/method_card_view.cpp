#include "ui/panels/method_card_view.h"

#include "ui/support/plot_style.h"
#include "ui/support/qt_text.h"

#include <QEvent>
#include <QScrollBar>

namespace stepscope::ui {
namespace {

QString pointHtml(std::size_t offset) {
    return "<i>x</i><sub><i>n</i>" + (offset > 0 ? "+" + QString::number(offset) : QString()) + "</sub>";
}

QString recurrenceHtml(const MethodCard& card) {
    QString html = pointHtml(card.steps) + " =";
    for (bool first = true; const auto& [weight, offset, gradient] : card.terms) {
        const QString size = qText(roundedText(std::abs(weight), 5)).replace('-', u'−');
        const QString sign = weight < 0 ? "−&nbsp;" : "+&nbsp;";
        // A line may break between terms, but not inside one.
        html += " <nobr>" + (std::exchange(first, false) && weight > 0 ? QString() : sign) +
                (size == "1" ? QString() : size + "&nbsp;") +
                (gradient ? "∇<i>f</i>&#8202;(" + pointHtml(offset) + ")" : pointHtml(offset)) + "</nobr>";
    }
    return card.terms.empty() ? html + " 0" : html;
}

} // namespace

MethodCardView::MethodCardView(QWidget* parent) : QTextBrowser(parent) {
    setObjectName("card");
    setAccessibleName(tr("Method card"));
    setFrameShape(QFrame::NoFrame);
    setOpenLinks(false);
    document()->setDocumentMargin(8);
    connect(this, &QTextBrowser::anchorClicked, this, [this](const QUrl& url) {
        const Verdict verdict = card_.verdicts.at(url.path().toUInt());
        if (url.scheme() == "offer")
            emit offerTaken(verdict.edit);
        else
            emit verdictChosen(verdict.view, verdict.options);
    });
}

void MethodCardView::setCard(MethodCard card) {
    card_ = std::move(card);
    typeset();
}

void MethodCardView::changeEvent(QEvent* event) {
    QTextBrowser::changeEvent(event);
    if (event->type() == QEvent::PaletteChange && !card_.verdicts.empty())
        typeset();
}

void MethodCardView::typeset() {
    const PlotStyle style = PlotStyle::forScreen(palette(), font());
    // In the order of Tone. The signs tell them apart without colour.
    const std::array<std::pair<QString, QColor>, 4> tones{
        {{"✓", style.dark() ? QColor(0x4C, 0xD0, 0x9A) : QColor(0x00, 0x78, 0x52)},
         {"!", style.dark() ? QColor(0xF0, 0xB5, 0x4A) : QColor(0x9A, 0x5C, 0x00)},
         {"✗", style.colour(ink::alarm)},
         {"–", style.tint(0.8)}}};
    QString html = "<p style='margin:0'><span style='color:" + style.colour(card_.colour).name() +
                   "'>■</span> <b>" + qText(card_.name).toHtmlEscaped() + "</b>";
    if (card_.steps > 0)
        html += " at <i>n</i> = " + qText(countText(card_.n)) +
                ", where <i>h</i> = " + qText(roundedText(card_.step)) +
                "</p><p style='margin-top:4px;margin-bottom:3px'>" + recurrenceHtml(card_);
    html += "</p><table cellspacing='0'>";
    for (int index = 0; const Verdict& verdict : card_.verdicts) {
        const auto& [sign, colour] = tones[static_cast<std::size_t>(verdict.tone)];
        const QString offer = verdict.offer.empty()
                                  ? QString()
                                  : " <a href='offer:" + QString::number(index) +
                                        "' style='color:" + style.colour(ink::plain).name() + "'>" +
                                        qText(verdict.offer).toHtmlEscaped().replace(' ', "&nbsp;") + "</a>";
        html += "<tr><td align='center' style='padding-top:3px;padding-right:6px;color:" + colour.name() +
                "'><b>" + sign +
                "</b></td><td style='padding-top:3px'><a href='verdict:" + QString::number(index++) +
                "' style='color:" + colour.name() + "'><b>" + qText(verdict.headline).toHtmlEscaped() +
                "</b></a>: " + qText(verdict.sentence).toHtmlEscaped().replace(" = ", "&nbsp;=&nbsp;") +
                offer + "</td></tr>";
    }
    html += "</table>";
    if (std::exchange(html_, html) == html)
        return;
    const int scrolled = verticalScrollBar()->value();
    setHtml(html);
    verticalScrollBar()->setValue(scrolled);
}

} // namespace stepscope::ui
