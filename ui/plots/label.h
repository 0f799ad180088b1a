#pragma once

#include <QFont>
#include <QPolygonF>

#include <string>
#include <vector>

class QPainter;
namespace stepscope {
struct MathNode;
} // namespace stepscope

namespace stepscope::ui {

/// One line of a figure's text, with its mathematics typeset. core/formula/label.h says what that may hold.
class Label {
public:
    Label() = default;
    Label(std::string_view text, const QFont& font);

    /// No wider than `width`. Plain text is cut short for that, and text with mathematics gets smaller.
    static Label fitted(std::string_view text, const QFont& font, double width);
    /// In as many lines as it needs.
    static std::vector<Label> wrapped(std::string_view text, const QFont& font, double width);

    [[nodiscard]] const std::string& text() const { return text_; }
    [[nodiscard]] const QFont& font() const { return font_; }
    [[nodiscard]] double width() const { return width_; }
    [[nodiscard]] double ascent() const { return ascent_; }
    [[nodiscard]] double height() const { return ascent_ + descent_; }
    /// In the painter's colour. `start` is the left end of the baseline.
    void draw(QPainter& painter, QPointF start) const;

private:
    struct Piece {
        QPointF at;
        QString text;
        QFont font;
    };

    static Label ofMaths(const MathNode& node, const QFont& font, bool inScript);
    static Label ofSymbol(const MathNode& node, QFont font);
    static Label ofRow(const MathNode& node, const QFont& font, bool inScript);
    void addText(const QString& text, const QFont& font, double drop = 0);
    void addPlain(const QString& text, const QFont& font);
    void place(const Label& part, QPointF at);

    std::string text_;
    QFont font_;
    std::vector<Piece> pieces_;
    std::vector<QPolygonF> strokes_;
    double width_ = 0;
    double ascent_ = 0;
    double descent_ = 0;
};

double heightOf(const std::vector<Label>& lines);

/// Text from the user on one line, with nothing in it that a file format would refuse.
QString labelText(std::string_view text);
/// The digit or sign that a raised character such as ⁴ stands for. Null for any other.
QChar plainOfRaised(QChar raised);

} // namespace stepscope::ui
