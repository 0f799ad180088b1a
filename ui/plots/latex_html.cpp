#include "ui/plots/latex_html.h"

#include "core/formula/latex_text.h"
#include "ui/support/qt_text.h"

#include <QHash>
#include <QRegularExpression>

namespace stepscope::ui {
namespace {

class LatexReader {
public:
    explicit LatexReader(QString latex) : text_(std::move(latex)) {}

    /// Up to the end of the text, or of the group.
    QString rest() {
        QString html;
        while (at_ < text_.size() && text_[at_] != '}')
            html += piece();
        ++at_;
        return html;
    }

private:
    QString piece() {
        if (at_ >= text_.size())
            return {};
        const QChar next = text_[at_++];
        if (next == '\\')
            return command();
        if (next == '{')
            return rest();
        if (next == '$') {
            maths_ = !maths_;
            return {};
        }
        if (next == '^' || next == '_')
            return (next == '^' ? "<sup>" + piece() + "</sup>" : "<sub>" + piece() + "</sub>");
        if (maths_ && next.isLetter())
            return QString("<i>%1</i>").arg(next);
        return maths_ && next == '-' ? "−" : next == '&' ? " " : QString(next).toHtmlEscaped();
    }

    QString upright() {
        const bool maths = std::exchange(maths_, false);
        QString html = piece();
        maths_ = maths;
        return html;
    }

    /// In brackets, if it is a sum, or else a product that `products` rules out.
    QString operand(bool products) {
        static const QRegularExpression inner(R"(<su[bp]>.*?</su[bp]>|\([^()]*\)|‖.*?‖)");
        const QString html = piece();
        const QString outer = QString(html).remove(inner).remove(QRegularExpression("<[^>]*>"));
        return outer.contains(QRegularExpression(products ? "[+−]" : "[+−·]|\\S\\s+\\S")) ||
                       (!products && outer.size() > 0 && outer.front().isDigit() && html.contains('('))
                   ? "(" + html + ")"
                   : html;
    }

    QString fraction() {
        const QString top = operand(true);
        const QString bottom = operand(false);
        if (top == "1" && bottom == "2")
            return "½";
        // A factor after the fraction must not look like a part of its denominator.
        static const QRegularExpression factor(R"(^( ?\\,)? ?([\w(]|\\\||\\left|\\langle))");
        return factor.match(text_.mid(at_, 12)).hasMatch() ? "(" + top + "/" + bottom + ")"
                                                           : top + "/" + bottom;
    }

    QString command() {
        static const QHash<QString, QString> plain{{",", "&#8201;"},        {"\\", ";"},
                                                   {"quad", "&emsp;"},      {"qquad", "&emsp;&emsp;"},
                                                   {"dots", "…"},           {"left", ""},
                                                   {"right", ""},           {"large", ""},
                                                   {"ensuremath", ""},      {"gets", "←"},
                                                   {"textless", "&lt;"},    {"textgreater", "&gt;"},
                                                   {"textbar", "|"},        {"textbackslash", "\\"},
                                                   {"textasciitilde", "~"}, {"textasciicircum", "^"},
                                                   {"ifdefined", ""},       {"Umathchar", ""}};
        const qsizetype first = at_++;
        while (first < text_.size() && text_[first].isLetter() && at_ < text_.size() &&
               text_[at_].isLetter() && text_[at_].unicode() < 128)
            ++at_;
        const QString name = text_.mid(first, at_ - first);
        if (name == "frac" || name == "tfrac")
            return fraction();
        if (name == "sqrt")
            return "√" + operand(false);
        if (name == "textbf")
            return "<b>" + upright() + "</b>";
        if (name == "text" || name == "mathrm" || name == "operatorname")
            return upright();
        if (name == "begin" || name == "end") {
            piece();
            return name == "begin" ? "(" : ")";
        }
        // This is the stand-in for a character that pdflatex lacks.
        if (name == "else") {
            at_ = std::max(text_.indexOf('}', at_), at_);
            return {};
        }
        if (plain.contains(name))
            return plain[name];
        if ((name == "langle" || name == "nabla") && text_.mid(at_, 1) == " ")
            ++at_;
        const std::string character = characterOfLatex("\\" + name.toStdString());
        return (character.empty() ? name : qText(character)).toHtmlEscaped();
    }

    QString text_;
    qsizetype at_ = 0;
    bool maths_ = false;
};

} // namespace

QString htmlOfLatex(const std::string& latex) {
    return LatexReader(qText(latex)).rest();
}

} // namespace stepscope::ui
