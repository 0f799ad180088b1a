#include "ui/export/script_file.h"

#include "core/formula/label.h"
#include "ui/plots/data_painter.h"
#include "ui/support/atomic_file.h"
#include "ui/support/qt_text.h"

#include <QCryptographicHash>
#include <QFontInfo>
#include <QRegularExpression>

#include <fstream>

namespace stepscope::ui {
namespace {

constexpr double pixelsPerPoint = Page::pixelsPerInch / 72;

constexpr const char* tableHeader = "curve,x,y,value\n";

bool holdsExactly(const std::filesystem::path& path, const std::string& bytes) {
    std::error_code ignored;
    if (std::filesystem::file_size(path, ignored) != bytes.size())
        return false;
    std::string content(bytes.size(), ' ');
    return std::ifstream(path, std::ios::binary).read(content.data(), std::ssize(content)) &&
           content == bytes;
}

/// A file with other numbers is never replaced, since a script that was renamed or copied may still read it.
std::filesystem::path tableBeside(const std::filesystem::path& script, const std::string& numbers) {
    for (int number = 1;; ++number) {
        auto table = std::filesystem::path(script).replace_extension(
            number == 1 ? ".data.csv" : ".data-" + std::to_string(number) + ".csv");
        std::error_code ignored;
        if (!std::filesystem::exists(std::filesystem::symlink_status(table, ignored)) ||
            holdsExactly(table, numbers))
            return table;
    }
}

/// TOML's escapes are Python's too.
std::string pythonText(const QString& text) {
    return valueText(text.toStdString());
}

/// Python's text cannot spell a name that is not UTF-8, but its bytes can.
std::string pythonFileName(const std::filesystem::path& name) {
    if (pathOf(qPath(name)) == name)
        return pythonText(qPath(name));
    return "bytes.fromhex(\"" + QByteArray::fromStdString(name.string()).toHex().toStdString() +
           "\").decode(errors=\"surrogateescape\")";
}

/// matplotlib takes what is between two $ for mathematics. Its serif fonts lack most raised digits.
std::string shownText(std::string_view label, const PlotStyle& style) {
    static const QRegularExpression raised("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+");
    QString text;
    for (const auto& [written, maths] : partsOfLabel(labelText(label).toStdString())) {
        QString part = maths ? "$" + qText(latexOfMaths(*maths)) + "$" : qText(written).replace('$', "\\$");
        for (auto match = raised.match(part); match.hasMatch() && style.font.styleHint() == QFont::Serif;
             match = raised.match(part)) {
            QString digits = match.captured();
            std::ranges::transform(digits, digits.begin(), plainOfRaised);
            part.replace(match.capturedStart(), match.capturedLength(),
                         "$^{" + digits.replace(u'−', '-') + "}$");
        }
        text += part;
    }
    return pythonText(text);
}

std::string pythonNumber(double value) {
    return std::isnan(value) ? "np.nan" : exactText(std::clamp(value, -1e250, 1e250));
}

std::string inPoints(double pixels) {
    return roundedText(pixels / pixelsPerPoint, 3);
}

std::string colourText(const QColor& colour) {
    return pythonText(colour.name() +
                      (colour.alpha() < 255 ? colour.name(QColor::HexArgb).mid(1, 2) : QString()));
}

/// matplotlib fills by winding number, so a hole must run against the loop round it.
Path woundAlternately(const Path& path) {
    std::vector<QPolygonF> loops(1);
    for (const Point& point : path) {
        if (std::isnan(point.x))
            loops.emplace_back();
        else
            loops.back().append({point.x, point.y});
    }
    std::erase_if(loops, [](const QPolygonF& loop) { return loop.size() < 3; });
    Path wound;
    for (const QPolygonF& loop : loops) {
        double area = 0;
        for (qsizetype i = 0; i < loop.size(); ++i)
            area += (loop[i].x() - loop[(i + 1) % loop.size()].x()) *
                    (loop[i].y() + loop[(i + 1) % loop.size()].y());
        const auto depth = std::ranges::count_if(loops, [&loop](const QPolygonF& other) {
            return &other != &loop && other.containsPoint(loop.front(), Qt::OddEvenFill);
        });
        for (qsizetype i = 0; i < loop.size(); ++i) {
            const QPointF point = loop[(area > 0) == (depth % 2 == 0) ? i : loop.size() - 1 - i];
            wound.push_back({point.x(), point.y()});
        }
        wound.push_back(pathBreak);
    }
    return wound;
}

class ScriptWriter {
public:
    ScriptWriter(const PlateLayout& layout, const Page& page)
        : layout_(layout), page_(page), style_(page.style) {
        for (std::size_t i = 0; i < layout.sheets.size(); ++i)
            addPanel(*layout.plate->panels[i], layout.sheets[i], layout.corners[i]);
        addCaption(layout.caption, {});
    }

    /// Empty if the script holds all its numbers.
    [[nodiscard]] std::string table() const { return rows_.empty() ? "" : tableHeader + rows_; }

    [[nodiscard]] std::string script(const std::filesystem::path& tablePath) const {
        std::string text =
            R"py("""A figure from Stepscope. Run it with the name of the file to write, or paste it into a notebook."""
import hashlib
import sys
from pathlib import Path

import matplotlib.patches
import matplotlib.path
import matplotlib.pyplot as plt
import numpy as np

script = Path(__file__) if "__file__" in globals() else None
)py";
        if (!rows_.empty())
            text += "data = Path(" + pythonFileName(std::filesystem::absolute(tablePath)) + R"py()
beside = (script.parent if script else Path()) / data.name
data = beside if script or beside.exists() else data
if not hashlib.sha256(data.read_text().encode()).hexdigest().startswith(")py" +
                    QCryptographicHash::hash(QByteArray::fromStdString(table()), QCryptographicHash::Sha256)
                        .toHex()
                        .left(16)
                        .toStdString() +
                    R"py("):
    sys.exit(f"{data} no longer holds this figure's numbers. If you edited it yourself, delete this check.")
table = np.genfromtxt(data, delimiter=",", skip_header=1)


def curve(number):
    """Its x and y. NaN breaks a line."""
    return table[table[:, 0] == number, 1:3].T
)py";
        if (body_.find("region(") != std::string::npos)
            text += R"py(

def region(x, y, **look):
    """Fills the loops between the NaNs."""
    points = np.column_stack([x, y])
    loops = [part[~np.isnan(part[:, 0])] for part in np.split(points, np.flatnonzero(np.isnan(x)))]
    paths = [matplotlib.path.Path([*loop, loop[0]], closed=True) for loop in loops if len(loop)]
    ax.add_patch(matplotlib.patches.PathPatch(matplotlib.path.Path.make_compound_path(*paths), lw=0, **look))
)py";
        const bool serif = style_.font.styleHint() == QFont::Serif;
        return text + "\n\nink, paper = " + colourText(style_.foreground) + ", " +
               colourText(style_.background) + "\nplt.rcParams.update({\n    \"font.family\": " +
               (serif
                    ? R"py("CMU Serif" if "CMU Serif" in matplotlib.font_manager.get_font_names() else "STIXGeneral",
    "mathtext.fontset": "cm")py"
                    : R"("DejaVu Sans")") +
               ", \"font.size\": " + sizeText(style_.font) +
               R"py(, "pdf.fonttype": 42, "svg.fonttype": "none",
    "text.color": ink, "axes.edgecolor": ink, "axes.labelcolor": ink, "xtick.color": ink, "ytick.color": ink,
    "figure.facecolor": paper, "axes.facecolor": paper, "axes.spines.top": False, "axes.spines.right": False,
    "axes.linewidth": 0.5, "axes.grid": True, "axes.axisbelow": True, "grid.color": ink, "grid.alpha": 0.1,
    "legend.frameon": False, "legend.borderpad": 0, "legend.borderaxespad": 0, "legend.handletextpad": 0.27,
})
fig = plt.figure(figsize=()py" +
               roundedText(page_.inches.width()) + ", " + roundedText(page_.inches.height()) +
               "))\nticks = dict(length=" + inPoints(4 * style_.unit) + ", pad=" + inPoints(4 * style_.unit) +
               ", width=0.5)\n" +
               (body_.find("**tag") == std::string::npos
                    ? ""
                    : R"py(tag = dict(fontsize="x-small", ha="center", va="center", bbox=dict(color=paper, pad=0.3)))py"
                      "\n") +
               body_ +
               "\nif script:\n    fig.savefig(sys.argv[1] if len(sys.argv) > 1 else "
               "script.with_name(script.stem + "
               "\"-matplotlib.pdf\"), dpi=" +
               exactText(page_.dpi) + ")\n";
    }

private:
    static std::string sizeText(const QFont& font) { return inPoints(QFontInfo(font).pixelSize()); }

    /// As shares of the figure, from its bottom left.
    [[nodiscard]] std::string pointText(QPointF at) const {
        return roundedText(at.x() / layout_.size.width()) + ", " +
               roundedText(1 - (at.y() / layout_.size.height()));
    }

    [[nodiscard]] std::string placeText(const QRectF& area) const {
        return "[" + pointText(area.bottomLeft()) + ", " + roundedText(area.width() / layout_.size.width()) +
               ", " + roundedText(area.height() / layout_.size.height()) + "]";
    }

    void addPanel(const Figure& figure, const Sheet& sheet, QPoint corner) {
        figure_ = &figure;
        const QRectF area = sheet.frame.area.translated(corner);
        const AxisTexts& texts = sheet.texts;
        body_ += "\nax = fig.add_axes(" + placeText(area) + ")\n";
        if (figure.heat && texts.bar)
            addHeat(*figure.heat, *texts.bar, area);
        const std::vector<Look> looks = looksOf(figure, style_);
        for (std::size_t i = 0; i < looks.size(); ++i)
            addSeries(figure.series[i], looks[i]);
        for (const Guide& guide : figure.guides)
            body_ += (guide.vertical ? "ax.axvline(" : "ax.axhline(") + pythonNumber(guide.at) +
                     ", zorder=1.5" + lookText(lookOf(guide.pen, style_)) + ")\n";
        for (const Tag& tag : figure.tags)
            if (figure.y.range.contains(tag.at.y))
                body_ += "ax.text(" + pythonNumber(tag.at.x) + ", " + pythonNumber(tag.at.y) + ", " +
                         shownText(tag.text, style_) + ", color=" + colourText(style_.colour(tag.colour)) +
                         ", **tag)\n";
        // Both titles are given by the edge that is nearer to the axis.
        const double padding = 3 * style_.unit;
        body_ +=
            axisText("ax", "x", texts.x,
                     {area.center().x(), area.bottom() + texts.x.room - heightOf(texts.x.title) + padding},
                     "") +
            axisText(
                "ax", "y", texts.y,
                {area.left() - texts.margins.left() + heightOf(texts.y.title) + padding, area.center().y()},
                "");
        addCaption(sheet.captionOf(figure), corner);
    }

    /// The arguments x and y.
    std::string dataText(const Path& points) {
        Texts xs;
        Texts ys;
        const std::string number = points.size() > 4 ? std::to_string(++curves_) : "";
        for (const auto& [x, y] : points) {
            const bool gap =
                std::isnan(x + y) || (figure_->x.logarithmic && x <= 0) || (figure_->y.logarithmic && y <= 0);
            xs.push_back(pythonNumber(gap ? notANumber : x));
            ys.push_back(pythonNumber(gap ? notANumber : y));
            if (!number.empty())
                rows_ += number + (gap ? ",nan,nan" : "," + xs.back() + "," + ys.back()) + ",\n";
        }
        return number.empty() ? "[" + joined(xs, ", ") + "], [" + joined(ys, ", ") + "]"
                              : "*curve(" + number + ")";
    }

    [[nodiscard]] std::string lookText(const Look& look) const {
        static constexpr std::array<std::string_view, 9> markers{"", "o", "o", "x", "+", "^", "s", "D", "*"};
        std::string text = ", color=" + colourText(look.colour);
        Texts dashes;
        for (const double length : look.line.dashPattern())
            dashes.push_back(roundedText(length, 3));
        text += look.line.style() == Qt::NoPen ? ", ls=\"none\"" : ", lw=" + inPoints(look.line.widthF());
        if (look.line.style() != Qt::NoPen && !dashes.empty())
            text += ", dashes=(" + joined(dashes, ", ") + ")";
        if (look.marker == Marker::None)
            return text;
        const double size = look.marker == Marker::Star || look.marker == Marker::Triangle ? 2.1 : 1.7;
        return text + ", marker=\"" + std::string(markers[static_cast<std::size_t>(look.marker)]) +
               "\", ms=" + inPoints(size * look.markerRadius) +
               (look.marker == Marker::Ring                                   ? ", mfc=paper, mew=0.6"
                : look.marker == Marker::Cross || look.marker == Marker::Plus ? ""
                                                                              : ", mew=0.3") +
               (look.sparseMarkers ? ", markevery=0.17" : "");
    }

    void addSeries(const Series& series, const Look& look) {
        if (const Path loops = look.fill.alpha() > 0 ? woundAlternately(series.points) : Path();
            !loops.empty())
            body_ += "region(" + dataText(loops) + ", color=" + colourText(look.fill) + ")\n";
        if (!series.points.empty() && (look.line.style() != Qt::NoPen || look.marker != Marker::None))
            body_ += "ax.plot(" + dataText(series.points) + lookText(look) + ")" +
                     (series.name.empty() ? "" : "  # " + pythonText(labelText(series.name))) + "\n";
    }

    void addHeat(const HeatMap& heat, const AxisText& bar, const QRectF& area) {
        const std::string number =
            figure_ == layout_.plate->panels.front().get() ? "0" : std::to_string(++curves_);
        const Grid& grid = heat.smooth ? *heat.smooth : heat.grid;
        for (std::size_t row = 0; row < grid.ys.size(); ++row)
            for (std::size_t column = 0; column < grid.xs.size(); ++column)
                rows_ += number + "," + exactText(grid.xs[column]) + "," + exactText(grid.ys[row]) + "," +
                         (grid.at(column, row) > heat.ceiling ? "inf" : exactText(grid.at(column, row))) +
                         "\n";
        const std::string range =
            pythonNumber(heat.scale.range.low) + ", " + pythonNumber(heat.scale.range.high);
        body_ += "x, y, value = table[table[:, 0] == " + number + ", 1:].T.reshape(3, " +
                 std::to_string(grid.ys.size()) + ", -1)\n" + "low, high = " + range + "\n" +
                 "colours = plt.get_cmap(\"viridis_r\").with_extremes(bad=" +
                 colourText(style_.colour(ink::noValue)) +
                 ", over=" + colourText(style_.colour(ink::diverged)) + ")\n" +
                 "value = np.where(value == np.inf, high + 2 * abs(high) + 1, np.clip(value, low, high))\n" +
                 "mesh = ax.pcolormesh(x, y, value, cmap=colours, norm=\"" +
                 (heat.scale.logarithmic ? "log" : "linear") + "\", vmin=low, vmax=high,\n" +
                 "                     shading=\"" + (heat.smooth ? "gouraud" : "nearest") +
                 "\", rasterized=True)\n" + "bar = fig.colorbar(mesh, cax=fig.add_axes(" +
                 placeText({area.right() + (barGap * style_.unit), area.top(), barWidth * style_.unit,
                            area.height()}) +
                 ")).ax\n" +
                 axisText("bar", "y", bar,
                          {area.right() + ((barGap + barWidth) * style_.unit) + bar.room, area.center().y()},
                          ", rotation=-90, va=\"top\", rotation_mode=\"anchor\"");
    }

    [[nodiscard]] std::string axisText(const std::string& axes, const std::string& name, const AxisText& text,
                                       QPointF title, const std::string& more) const {
        const auto list = [](const auto& entries, const auto& write) {
            Texts written;
            std::ranges::transform(entries, std::back_inserter(written), write);
            return "[" + joined(written, ", ") + "]";
        };
        Texts lines;
        for (const Label& line : text.title)
            lines.push_back(shownText(line.text(), style_));
        const Axis& axis = text.axis;
        const std::string call = axes + ".set_" + name;
        return call + "scale(\"" + (axis.logarithmic ? "log" : "linear") + "\")\n" + call + "ticks(" +
               list(text.ticks.major, pythonNumber) + ", " +
               list(text.ticks.labels,
                    [this](const std::string& label) { return shownText(label, style_); }) +
               ")\n" +
               (axis.logarithmic
                    ? call + "ticks(" + list(text.ticks.minor, pythonNumber) + ", " +
                          list(text.ticks.minor, [](double) { return "\"\""; }) + ", minor=True)\n"
                    : "") +
               call + "lim(" + pythonNumber(rounded(axis.range.low, 12)) + ", " +
               pythonNumber(rounded(axis.range.high, 12)) + ")\n" + call + "label(" +
               joined(lines, R"( "\n" )") + ", fontsize=" + sizeText(text.title.front().font()) + more +
               ")\n" + axes + "." + name + "axis.set_label_coords(" + pointText(title) +
               ", fig.transFigure)\n" + axes + ".tick_params(\"" + name + "\", **ticks)\n";
    }

    /// Each entry of the legend goes where Stepscope has put it, since matplotlib's own legend can only be a
    /// grid.
    void addCaption(const Caption& caption, QPoint corner) {
        for (const auto& [label, look, sample] : caption.legend()) {
            const std::string handle =
                look.fill.alpha() > 0
                    ? "matplotlib.patches.Patch(lw=0, color=" + colourText(look.fill)
                    : "plt.Line2D([], []" + lookText({look.line, look.fill, look.colour, look.marker,
                                                      std::min(look.markerRadius, 4.2 * style_.unit)});
            body_ += "fig.legend([" + handle + ")], [" +
                     shownText((label.text().starts_with('_') ? "\u200B" : "") + label.text(), style_) +
                     "],\n           loc=\"center left\", bbox_to_anchor=(" +
                     pointText(QPointF(sample.left(), sample.center().y()) + corner) +
                     "), fontsize=" + sizeText(label.font()) + ", handlelength=" +
                     roundedText(sample.width() / QFontInfo(label.font()).pixelSize(), 3) + ")\n";
        }
        for (const auto* const lines : {&caption.title(), &caption.notes()})
            for (const auto& [label, start] : *lines)
                body_ += "fig.text(" + pointText(start + corner) + ", " + shownText(label.text(), style_) +
                         ", fontsize=" + sizeText(label.font()) +
                         (lines == &caption.notes() ? ", alpha=0.72)\n" : ")\n");
    }

    const PlateLayout& layout_;
    const Page& page_;
    const PlotStyle& style_;
    const Figure* figure_ = nullptr; ///< The panel that is being written.
    std::string body_;
    std::string rows_;
    std::size_t curves_ = 0;
};

} // namespace

void writeScript(const PlateLayout& layout, const Page& page, const std::filesystem::path& path) {
    const ScriptWriter writer(layout, page);
    requireWritable(path);
    const std::string numbers = writer.table();
    const std::filesystem::path table = tableBeside(path, numbers);
    if (!numbers.empty())
        writeAtomically(table, numbers);
    writeAtomically(path, writer.script(table));
}

} // namespace stepscope::ui
