#include "ui/export/script_file.h"

#include "ui/support/atomic_file.h"
#include "ui/support/qt_text.h"

#include <QCryptographicHash>
#include <QFontInfo>
#include <QFontMetricsF>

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
    return "bytes.fromhex(\"" + QByteArray::fromStdString(name).toHex().toStdString() +
           "\").decode(errors=\"surrogateescape\")";
}

/// matplotlib takes what is between two $ for mathematics, and hides a label that starts with _.
std::string shownText(QString text) {
    return pythonText((text.startsWith('_') ? QString(u'\u200B') : QString()) + text.replace('$', "\\$"));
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
    ScriptWriter(const Figure& figure, const Page& page) : figure_(figure), page_(page), style_(page.style) {
        if (figure.heat)
            addHeat(*figure.heat);
        const std::vector<Look> looks = looksOf(figure, style_);
        for (std::size_t i = 0; i < looks.size(); ++i)
            addSeries(figure.series[i], looks[i]);
        for (const Guide& guide : figure.guides)
            addCall(guide.vertical ? "ax.axvline" : "ax.axhline",
                    pythonNumber(guide.at) + ", zorder=1.5" + lookText(lookOf(guide.pen, style_)),
                    guide.legend);
        for (const Tag& tag : figure.tags)
            if (figure.y.range.contains(tag.at.y))
                body_ += "ax.text(" + pythonNumber(tag.at.x) + ", " + pythonNumber(tag.at.y) + ", " +
                         shownText(labelText(tag.text)) + ", color=" + colourText(style_.colour(tag.colour)) +
                         ", **tag)\n";
    }

    /// Empty if the script holds all its numbers.
    [[nodiscard]] std::string table() const { return rows_.empty() ? "" : tableHeader + rows_; }

    [[nodiscard]] std::string script(const std::string& tableName) const {
        const std::string ink = colourText(style_.foreground);
        const std::string paper = colourText(style_.background);
        std::string text =
            R"py("""A figure from Stepscope. Run it with the name of the file to write, such as figure.pdf."""
import hashlib
import sys
from pathlib import Path

import matplotlib.patches
import matplotlib.path
import matplotlib.pyplot as plt
import numpy as np

here = Path(__file__)
)py";
        if (!rows_.empty())
            text += "data = here.with_name(" + tableName +
                    ")\nif not hashlib.sha256(data.read_text().encode()).hexdigest().startswith(\"" +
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
        text += "\n\nink, paper = " + ink + ", " + paper + R"py(
plt.rcParams.update({
    "font.family": "DejaVu Sans", "font.size": )py" +
                inPoints(QFontInfo(style_.font).pixelSize()) +
                R"py(, "pdf.fonttype": 42, "svg.fonttype": "none",
    "text.color": ink, "axes.edgecolor": ink, "axes.labelcolor": ink, "xtick.color": ink, "ytick.color": ink,
    "figure.facecolor": paper, "axes.facecolor": paper, "axes.spines.top": False, "axes.spines.right": False,
    "axes.linewidth": 0.55, "axes.grid": True, "axes.axisbelow": True, "grid.color": ink, "grid.alpha": 0.1,
})
fig, ax = plt.subplots(figsize=()py" +
                roundedText(page_.inches.width()) + ", " + roundedText(page_.inches.height()) +
                "), layout=\"constrained\")\n";
        if (!figure_.tags.empty())
            text +=
                R"py(tag = dict(fontsize="x-small", ha="center", va="center", bbox=dict(color=paper, pad=0.3)))py"
                "\n";
        return text + "\n" + body_ + "\n" + axisText("x", figure_.x) + axisText("y", figure_.y) +
               (figure_.equalAxes ? "ax.set_aspect(\"equal\", adjustable=\"datalim\")\n" : "") +
               captionText() +
               "\nfig.savefig(sys.argv[1] if len(sys.argv) > 1 else here.with_name(here.stem + "
               "\"-matplotlib.pdf\"), dpi=" +
               exactText(page_.dpi) + ")\n";
    }

private:
    /// The arguments x and y.
    std::string dataText(const Path& points) {
        Texts xs;
        Texts ys;
        const std::string number = points.size() > 4 ? std::to_string(++curves_) : "";
        for (const auto& [x, y] : points) {
            const bool gap =
                std::isnan(x + y) || (figure_.x.logarithmic && x <= 0) || (figure_.y.logarithmic && y <= 0);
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
               (look.marker == Marker::Ring ? ", mfc=paper" : "") +
               (look.sparseMarkers ? ", markevery=0.17" : "");
    }

    void addCall(const std::string& function, const std::string& arguments, const std::string& legend) {
        body_ += function + "(" + arguments +
                 (legend.empty() ? "" : ", label=" + shownText(labelText(legend))) + ")\n";
        if (!legend.empty())
            legendWidths_.push_back(QFontMetricsF(style_.font).horizontalAdvance(labelText(legend)) +
                                    (45 * style_.unit));
    }

    void addSeries(const Series& series, const Look& look) {
        if (series.points.empty() && series.legend.empty())
            return;
        if (look.fill.alpha() > 0) {
            const Path loops = woundAlternately(series.points);
            addCall(loops.empty() ? "ax.fill" : "region",
                    dataText(loops) + ", color=" + colourText(look.fill), series.legend);
        }
        if (look.line.style() != Qt::NoPen || look.marker != Marker::None)
            addCall("ax.plot", dataText(series.points) + lookText(look),
                    look.fill.alpha() > 0 ? "" : series.legend);
    }

    void addHeat(const HeatMap& heat) {
        const Grid& grid = heat.smooth ? *heat.smooth : heat.grid;
        for (std::size_t row = 0; row < grid.ys.size(); ++row)
            for (std::size_t column = 0; column < grid.xs.size(); ++column)
                rows_ += "0," + exactText(grid.xs[column]) + "," + exactText(grid.ys[row]) + "," +
                         (grid.at(column, row) > heat.ceiling ? "inf" : exactText(grid.at(column, row))) +
                         "\n";
        const std::string range =
            pythonNumber(heat.scale.range.low) + ", " + pythonNumber(heat.scale.range.high);
        body_ += "x, y, value = table[table[:, 0] == 0, 1:].T.reshape(3, " + std::to_string(grid.ys.size()) +
                 ", -1)\n" + "low, high = " + range + "\n" +
                 "colours = plt.get_cmap(\"viridis_r\").with_extremes(bad=" +
                 colourText(style_.colour(ink::noValue)) +
                 ", over=" + colourText(style_.colour(ink::diverged)) + ")\n" +
                 "value = np.where(value == np.inf, high + 2 * abs(high) + 1, np.clip(value, low, high))\n" +
                 "mesh = ax.pcolormesh(x, y, value, cmap=colours, norm=\"" +
                 (heat.scale.logarithmic ? "log" : "linear") + "\", vmin=low, vmax=high,\n" +
                 "                     shading=\"" + (heat.smooth ? "gouraud" : "nearest") +
                 "\", rasterized=True)\n" +
                 "fig.colorbar(mesh, pad=0.02, label=" + shownText(labelText(heat.scale.title)) + ")\n";
    }

    static std::string axisText(const std::string& name, const Axis& axis) {
        return "ax.set(" + name + "scale=\"" + (axis.logarithmic ? "log" : "linear") + "\", " + name +
               "lim=(" + pythonNumber(rounded(axis.range.low, 12)) + ", " +
               pythonNumber(rounded(axis.range.high, 12)) + "), " + name +
               "label=" + shownText(labelText(axis.title)) + ")\n" +
               (axis.whole && !axis.logarithmic ? "ax.locator_params(\"" + name + "\", integer=True)\n" : "");
    }

    /// As many columns as fit. matplotlib fills each from the top, and makes it as wide as its widest entry.
    [[nodiscard]] std::size_t legendColumns() const {
        const std::size_t count = legendWidths_.size();
        for (std::size_t columns = count; columns > 1; --columns) {
            double width = 0;
            for (std::size_t first = 0, column = 0; column < columns; ++column) {
                const std::size_t length = (count / columns) + (column < count % columns ? 1 : 0);
                width += std::ranges::max(std::span(legendWidths_).subspan(first, length));
                first += length;
            }
            if (width < 0.85 * page_.canvas().width())
                return columns;
        }
        return 1;
    }

    [[nodiscard]] QString wrapped(const std::string& text, const QFont& font) const {
        QStringList lines{""};
        for (const QString& word : labelText(text).split(' ')) {
            if (QFontMetricsF(font).horizontalAdvance(lines.back() + word) > 0.92 * page_.canvas().width())
                lines.append("");
            lines.back() += (lines.back().isEmpty() ? "" : " ") + word;
        }
        return lines.join('\n');
    }

    [[nodiscard]] std::string captionText() const {
        std::string text;
        if (!legendWidths_.empty())
            text += "ax.legend(loc=\"lower center\", bbox_to_anchor=(0.5, 1), ncol=" +
                    std::to_string(legendColumns()) +
                    ", frameon=False, columnspacing=0.8, handletextpad=0.3)\n";
        if (!figure_.title.empty())
            text += "fig.suptitle(" + shownText(wrapped(figure_.title, style_.scaledFont(1.2))) + ")\n";
        if (style_.notes && !figure_.notes.empty())
            text += "fig.supxlabel(" +
                    shownText(wrapped(joined(figure_.notes, " "), style_.scaledFont(0.88))) +
                    ", x=0.01, ha=\"left\", fontsize=\"small\", alpha=0.72)\n";
        return text;
    }

    const Figure& figure_;
    const Page& page_;
    const PlotStyle& style_;
    std::string body_;
    std::string rows_;
    std::size_t curves_ = 0;
    Vector legendWidths_;
};

} // namespace

void writeScript(const Figure& figure, const Page& page, const std::filesystem::path& path) {
    const ScriptWriter writer(figure, page);
    requireWritable(path);
    const std::string numbers = writer.table();
    const std::filesystem::path table = tableBeside(path, numbers);
    if (!numbers.empty())
        writeAtomically(table, numbers);
    writeAtomically(path, writer.script(pythonFileName(table.filename())));
}

} // namespace stepscope::ui
