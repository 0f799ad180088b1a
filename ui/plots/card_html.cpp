#include "ui/plots/card_html.h"

#include "ui/plots/math_html.h"
#include "ui/support/qt_text.h"

namespace stepscope::ui {
namespace {

/// A longer method is shown whole only with the theory.
constexpr qsizetype longestFormulas = 130;

class CardWriter {
public:
    CardWriter(const MethodCard& card, const PlotStyle& style, const OpenTopics* open)
        : card_(card), style_(style), open_(open) {}

    [[nodiscard]] QString html() const {
        QString rows;
        QString theory;
        for (const MethodCard::Answer& answer : card_.answers())
            (answer.topic == Verdict::Topic::Theory ? theory : rows) +=
                answer.topic == Verdict::Topic::Theory ? theoryHtml(answer) : rowHtml(answer);
        return "<table width='100%' cellspacing='0'><tr><td>" + coloured("■", style_.colour(card_.colour)) +
               " <b>" + qText(card_.name).toHtmlEscaped() + "</b></td><td align='right'>" +
               link("compare:", "Compare&nbsp;all&nbsp;runs", quiet()) +
               "</td></tr></table><p style='margin:4px 0 6px 0'>" + formulasHtml(longestFormulas) +
               "</p><table width='100%' cellspacing='0' cellpadding='2'>" + rows + "</table>" + theory;
    }

private:
    [[nodiscard]] QColor quiet() const { return style_.tint(0.72); }
    [[nodiscard]] bool isOpen(Verdict::Topic topic) const {
        return open_ != nullptr && open_->contains(topic);
    }
    static QString coloured(const QString& html, const QColor& colour) {
        return "<span style='color:" + colour.name() + "'>" + html + "</span>";
    }

    [[nodiscard]] QString link(const QString& target, const QString& html, const QColor& colour,
                               bool underlined = true) const {
        return open_ == nullptr ? QString()
                                : "<a href='" + target + "' style='color:" + colour.name() +
                                      (underlined ? "" : ";text-decoration:none") + "'>" + html + "</a>";
    }

    /// The signs tell the tones apart without colour.
    [[nodiscard]] QString sign(Verdict::Tone tone) const {
        const std::array<std::pair<QString, QColor>, 4> tones{
            {{"✓", style_.goodColour()},
             {"!", style_.dark() ? QColor(0xF0, 0xB5, 0x4A) : QColor(0x9A, 0x5C, 0x00)},
             {"✗", style_.colour(ink::alarm)},
             {"&nbsp;", quiet()}}};
        const auto& [text, colour] = tones[static_cast<std::size_t>(tone)];
        return "<b>" + coloured(text, colour) + "</b>";
    }

    [[nodiscard]] QString formulasHtml(qsizetype most) const {
        QStringList parts;
        for (qsizetype length = 0; const std::string& formula : card_.formulas) {
            const QString text = qText(formula).simplified();
            if (length += text.size(); length > most) {
                parts.append(parts.isEmpty() ? mathHtml(text.left(most).toStdString()) + "…" : "…");
                break;
            }
            // A line breaks between short formulas, and not inside one.
            parts.append(text.size() < 45 ? "<nobr>" + mathHtml(text.toStdString()) + "</nobr>"
                                          : mathHtml(text.toStdString()));
        }
        return parts.join(",&nbsp;&nbsp; ");
    }

    [[nodiscard]] QString toggle(const MethodCard::Answer& answer, const QString& html,
                                 const QColor& colour) const {
        return open_ == nullptr || answer.evidence.empty()
                   ? coloured(html, colour)
                   : link("topic:" + QString::number(static_cast<int>(answer.topic)), html, colour, false);
    }
    [[nodiscard]] QString arrow(const MethodCard::Answer& answer) const {
        return isOpen(answer.topic) ? "▾" : "▸";
    }

    [[nodiscard]] QString evidenceHtml(const MethodCard::Answer& answer) const {
        QString html;
        for (const std::size_t index : answer.evidence) {
            const Verdict& verdict = card_.verdicts[index];
            html +=
                "<p style='margin:0 0 3px 0'>" +
                (answer.evidence.size() > 1 && verdict.tone != Verdict::Tone::Neutral
                     ? sign(verdict.tone) + "&nbsp;"
                     : QString()) +
                link("verdict:" + QString::number(index), qText(verdict.headline).toHtmlEscaped(), quiet()) +
                coloured(": " + mathHtml(verdict.sentence), quiet()) + "</p>";
        }
        return html;
    }

    [[nodiscard]] QString rowHtml(const MethodCard::Answer& answer) const {
        const Verdict* const first =
            answer.evidence.empty() ? nullptr : &card_.verdicts[answer.evidence.front()];
        const bool offers = first != nullptr && (first->edit || first->offersTheorem);
        const QString text =
            offers && first->offersTheorem ? mathHtml(answer.text) : qText(answer.text).toHtmlEscaped();
        const QString offer =
            offers ? " &nbsp;" + link("offer:" + QString::number(answer.evidence.front()),
                                      qText(first->offer).replace(" ", "&nbsp;"), style_.foreground)
                   : QString();
        return "<tr><td>" + sign(answer.tone) + "</td><td style='white-space:nowrap'><b>" +
               toggle(answer, qText(answer.question), style_.foreground) +
               "</b>&nbsp;</td><td width='100%'>" + toggle(answer, text, style_.foreground) + offer +
               "</td><td>" +
               (open_ == nullptr || answer.evidence.empty() ? QString()
                                                            : toggle(answer, arrow(answer), quiet())) +
               "</td></tr>" +
               (isOpen(answer.topic) && !answer.evidence.empty()
                    ? "<tr><td></td><td colspan='3'>" + evidenceHtml(answer) + "</td></tr>"
                    : QString());
    }

    [[nodiscard]] QString theoryHtml(const MethodCard::Answer& answer) const {
        if (open_ == nullptr)
            return {};
        QString html = "<p style='margin:6px 0 3px 2px'>" +
                       toggle(answer, arrow(answer) + " " + qText(answer.question).toHtmlEscaped(), quiet()) +
                       "</p>";
        if (!isOpen(answer.topic))
            return html;
        const auto paragraph = [this](const QString& text) {
            return "<p style='margin:0 0 3px 0'>" + coloured(text, quiet()) + "</p>";
        };
        if (const QString whole = formulasHtml(10 * longestFormulas); whole != formulasHtml(longestFormulas))
            html += paragraph(whole);
        for (const std::string& formula : card_.multistep)
            html += paragraph(mathHtml(formula));
        return html + evidenceHtml(answer);
    }

    const MethodCard& card_;
    const PlotStyle& style_;
    const OpenTopics* open_;
};

} // namespace

QString cardHtml(const MethodCard& card, const PlotStyle& style, const OpenTopics* open) {
    return CardWriter(card, style, open).html();
}

} // namespace stepscope::ui
