// The sizes below are in units of the font's size, and are near those of TeX.
#include "ui/plots/label.h"

#include "core/formula/label.h"
#include "ui/support/qt_text.h"

#include <QFontInfo>
#include <QFontMetricsF>
#include <QPainter>

#include <cmath>

namespace stepscope::ui {
namespace {

constexpr double scriptSize = 0.72;
constexpr double exponentRise = 0.38;

double emOf(const QFont& font) {
    return font.pixelSize() > 0 ? font.pixelSize() : QFontInfo(font).pixelSize();
}

QFont resized(QFont font, double factor) {
    font.setPixelSize(std::max(static_cast<int>(std::lround(emOf(font) * factor)), 1));
    return font;
}

/// Unicode has its own characters for the small Greek letters of mathematics.
QString slantedGreek(QChar letter) {
    static constexpr char32_t alpha = 0x1D6FC;
    const char32_t code =
        alpha + static_cast<char32_t>(QStringView(u"αβγδεζηθικλμνξοπρςστυφχψω∂ϵϑϰϕ").indexOf(letter));
    return QString::fromUcs4(&code, 1);
}

} // namespace

QString labelText(std::string_view text) {
    QString label = qText(text);
    for (QChar& c : label)
        if (c.category() == QChar::Other_Control || c.isNonCharacter())
            c = ' ';
    return label;
}

QChar plainOfRaised(QChar raised) {
    const qsizetype place = QStringView(u"⁰¹²³⁴⁵⁶⁷⁸⁹⁻").indexOf(raised);
    return place < 0 ? QChar() : QStringView(u"0123456789−")[place];
}

double heightOf(const std::vector<Label>& lines) {
    double height = 0;
    for (const Label& line : lines)
        height += line.height();
    return height;
}

Label::Label(std::string_view text, const QFont& font) : text_(labelText(text).toStdString()), font_(font) {
    for (const auto& [written, maths] : partsOfLabel(text_))
        if (maths)
            place(ofMaths(*maths, font, false), {width_, 0});
        else
            addPlain(qText(written), font);
    const QFontMetricsF metrics(font);
    ascent_ = std::max(ascent_, metrics.ascent());
    descent_ = std::max(descent_, metrics.descent());
}

void Label::addText(const QString& text, const QFont& font, double drop) {
    pieces_.push_back({{width_, drop}, text, font});
    width_ += QFontMetricsF(font).horizontalAdvance(text);
}

/// Computer Modern has only some of the raised digits, and those of another font would not match them.
void Label::addPlain(const QString& text, const QFont& font) {
    const auto isRaised = [serif = font.styleHint() == QFont::Serif](QChar c) {
        return serif && !plainOfRaised(c).isNull();
    };
    for (qsizetype next = 0; next < text.size();) {
        const bool raised = isRaised(text[next]);
        QString piece;
        for (; next < text.size() && isRaised(text[next]) == raised; ++next)
            piece += raised ? plainOfRaised(text[next]) : text[next];
        addText(piece, raised ? resized(font, scriptSize) : font, raised ? -exponentRise * emOf(font) : 0);
    }
}

void Label::place(const Label& part, QPointF at) {
    for (const Piece& piece : part.pieces_)
        pieces_.push_back({piece.at + at, piece.text, piece.font});
    for (const QPolygonF& stroke : part.strokes_)
        strokes_.push_back(stroke.translated(at));
    width_ = std::max(width_, at.x() + part.width_);
    ascent_ = std::max(ascent_, part.ascent_ - at.y());
    descent_ = std::max(descent_, part.descent_ + at.y());
}

Label Label::ofSymbol(const MathNode& node, QFont font) {
    QString text = qText(node.text);
    const bool isLetter = node.kind == MathNode::Kind::Letter;
    // The text fonts of Computer Modern lack many symbols, and their Greek has the shapes of prose.
    const bool special = font.styleHint() == QFont::Serif && text.front().unicode() > 127 &&
                         node.kind != MathNode::Kind::Accent;
    if (special) {
        font.setFamilies({"Latin Modern Math", "DejaVu Serif"});
        text = isLetter ? slantedGreek(text.front()) : text;
    }
    font.setItalic(isLetter && !special);
    const QRectF ink = QFontMetricsF(font).tightBoundingRect(text);
    Label set;
    // An italic f reaches out on both sides.
    set.width_ = font.italic() ? std::max(-ink.left(), 0.0) : 0;
    const double right = set.width_ + ink.right();
    set.addText(text, font);
    set.width_ = font.italic() ? std::max(set.width_, right) : set.width_;
    set.ascent_ = std::max(-ink.top(), 0.0);
    set.descent_ = std::max(ink.bottom(), 0.0);
    return set;
}

Label Label::ofRow(const MathNode& node, const QFont& font, bool inScript) {
    using Kind = MathNode::Kind;
    const double em = inScript ? 0 : emOf(font);
    Label set;
    for (bool afterOperand = false; const MathNode& part : node.parts) {
        const bool joins = part.kind == Kind::Relation || (part.kind == Kind::Binary && afterOperand);
        const bool isFunction =
            part.kind == Kind::Upright && part.command == "\\" + part.text && part.text.size() > 1;
        const double gap = joins ? (part.kind == Kind::Relation ? 0.26 : 0.2) * em : 0;
        set.place(ofMaths(part, font, inScript), {set.width_ + gap, 0});
        set.width_ += part.text == "," || isFunction ? 0.16 * em : gap;
        afterOperand = !joins && part.text != "(" && part.text != "[" && part.text != ",";
    }
    return set;
}

Label Label::ofMaths(const MathNode& node, const QFont& font, bool inScript) {
    using Kind = MathNode::Kind;
    const double em = emOf(font);
    const auto script = [&](std::size_t part) {
        return ofMaths(node.parts[part], resized(font, inScript ? 0.85 : scriptSize), true);
    };
    Label set;
    if (node.kind == Kind::Row)
        return ofRow(node, font, inScript);
    if (node.kind == Kind::Space) {
        set.width_ = em * (node.command == "\\quad" ? 1 : node.command == "\\," ? 0.17 : 0.3);
    } else if (node.kind == Kind::Scripts) {
        set = ofMaths(node.parts[0], font, inScript);
        const double left = set.width_;
        const double rise = std::max(exponentRise * em, set.ascent_ - (0.45 * em));
        set.place(script(1), {left, (node.parts[2].empty() ? 0.17 : 0.27) * em});
        set.place(script(2), {left, node.parts[2].empty() ? 0 : -rise});
        set.width_ += 0.04 * em;
    } else if (node.kind == Kind::Fraction) {
        const Label top = script(0);
        const Label bottom = script(1);
        const double width = std::max(top.width_, bottom.width_) + (0.25 * em);
        const double bar = -0.27 * em;
        set.place(top, {(width - top.width_) / 2, bar - (0.12 * em) - top.descent_});
        set.place(bottom, {(width - bottom.width_) / 2, bar + (0.12 * em) + bottom.ascent_});
        set.strokes_.push_back(QPolygonF({QPointF(0.08 * em, bar), QPointF(width - (0.08 * em), bar)}));
        set.width_ = width;
    } else if (node.kind == Kind::Root) {
        const Label inner = ofMaths(node.parts[0], font, inScript);
        const double top = -std::max(inner.ascent_, 0.55 * em) - (0.15 * em);
        const double bottom = std::max(inner.descent_, 0.12 * em);
        set.place(inner, {0.64 * em, 0});
        set.width_ += 0.06 * em;
        set.strokes_.push_back(
            QPolygonF({QPointF(0.06 * em, bottom - (0.36 * em)), QPointF(0.17 * em, bottom - (0.44 * em)),
                       QPointF(0.33 * em, bottom), QPointF(0.6 * em, top), QPointF(set.width_, top)}));
        set.ascent_ = -top;
        set.descent_ = bottom;
    } else if (node.kind == Kind::Accent) {
        set = ofMaths(node.parts[0], font, inScript);
        const Label mark = ofSymbol(node, font);
        set.place(mark,
                  {((set.width_ - mark.width_) / 2) + (0.06 * em), std::min((0.55 * em) - set.ascent_, 0.0)});
    } else {
        return ofSymbol(node, font);
    }
    return set;
}

Label Label::fitted(std::string_view text, const QFont& font, double width) {
    static constexpr double smallest = 0.6;
    Label whole(text, font);
    if (whole.width_ <= width)
        return whole;
    const double share = 0.97 * width / whole.width_;
    if (share > smallest &&
        std::ranges::any_of(partsOfLabel(text), [](const LabelPart& part) { return part.maths.has_value(); }))
        return {text, resized(font, share)};
    return {QFontMetricsF(font).elidedText(labelText(text), Qt::ElideMiddle, width).toStdString(), font};
}

std::vector<Label> Label::wrapped(std::string_view text, const QFont& font, double width) {
    if (text.empty())
        return {};
    if (Label whole(text, font); whole.width_ <= width)
        return {std::move(whole)};
    const double space = QFontMetricsF(font).horizontalAdvance(' ');
    std::vector<Label> lines;
    Texts line;
    double used = 0;
    for (const std::string& word : wordsOfLabel(text)) {
        const double needed = Label(word, font).width_;
        if (!line.empty() && used + needed > width - 1) {
            lines.push_back(fitted(joined(std::exchange(line, {}), " "), font, width));
            used = 0;
        }
        line.push_back(word);
        used += needed + space;
    }
    lines.push_back(fitted(joined(line, " "), font, width));
    return lines;
}

void Label::draw(QPainter& painter, QPointF start) const {
    for (const auto& [at, text, font] : pieces_) {
        painter.setFont(font);
        painter.drawText(start + at, text);
    }
    if (strokes_.empty())
        return;
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(QPen(painter.pen().color(), std::max(0.05 * emOf(font_), 0.9), Qt::SolidLine, Qt::FlatCap,
                        Qt::RoundJoin));
    for (const QPolygonF& stroke : strokes_)
        painter.drawPolyline(stroke.translated(start));
    painter.restore();
}

} // namespace stepscope::ui
