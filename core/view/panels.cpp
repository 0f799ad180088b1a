#include "core/view/panels.h"

#include <algorithm>
#include <utility>

namespace stepscope {
namespace {

std::string panelLetter(std::size_t panel) {
    static constexpr std::size_t letters = 26;
    return joined({"(", std::string((panel / letters) + 1, static_cast<char>('a' + (panel % letters))), ")"},
                  "");
}

/// A run's name and its colour, in the order in which they were first seen.
using RunColours = std::vector<std::pair<std::string, int>>;

void matchLooks(Figure& figure, RunColours& known) {
    std::map<int, int> colours;
    std::size_t pattern = 0;
    for (Series& series : figure.series) {
        if (series.curve && !series.sibling) {
            // A family of curves has the run's name only in its legend.
            const std::string& name = series.legend.starts_with(series.name) ? series.name : series.legend;
            pattern = static_cast<std::size_t>(
                std::ranges::find(known, name, &RunColours::value_type::first) - known.begin());
            int colour = series.pen.colour;
            while (colour >= 0 && std::ranges::count(known, colour, &RunColours::value_type::second) > 0)
                ++colour;
            if (pattern == known.size())
                known.emplace_back(name, colour);
            colours.emplace(series.pen.colour, known[pattern].second);
        }
        series.pattern = pattern;
    }
    const auto recolour = [&colours](int& colour) {
        if (colour >= 0 && colours.contains(colour))
            colour = colours.at(colour);
    };
    for (Series& series : figure.series)
        recolour(series.pen.colour);
    for (Guide& guide : figure.guides)
        recolour(guide.pen.colour);
    for (Tag& tag : figure.tags)
        recolour(tag.colour);
}

/// A remark such as "(diverged at 12)" is about one panel, so it becomes one of that panel's notes.
void shareLegend(Figure& figure, Figure& shared) {
    for (Series& series : figure.series) {
        std::string legend = std::exchange(series.legend, {});
        if (series.curve && legend != series.name && legend.starts_with(series.name))
            figure.notes.push_back(std::exchange(legend, series.name) + ".");
        if (!legend.empty() && std::ranges::count(shared.series, legend, &Series::legend) == 0)
            shared.series.insert(
                series.curve ? std::ranges::find_if_not(shared.series, &Series::curve) : shared.series.end(),
                {.pen = series.pen, .legend = legend, .curve = series.curve, .pattern = series.pattern});
    }
    for (Guide& guide : figure.guides) {
        if (!guide.legend.empty() && std::ranges::count(shared.guides, guide.legend, &Guide::legend) == 0)
            shared.guides.push_back(guide);
        guide.legend.clear();
    }
}

Texts sharedNotes(std::vector<Figure>& figures) {
    Texts notes;
    for (std::size_t first = 0; first < figures.size(); ++first) {
        for (const std::string& note : Texts(figures[first].notes)) {
            Texts letters;
            for (std::size_t i = first; i < figures.size(); ++i)
                if (std::erase(figures[i].notes, note) > 0)
                    letters.push_back(panelLetter(i));
            if (!letters.empty())
                notes.push_back(
                    letters.size() == figures.size() ? note : joined({joined(letters, ", "), note}, " "));
        }
    }
    return notes;
}

} // namespace

Panels panelsOf(std::vector<Figure> figures) {
    Figure shared{.equalAxes = std::ranges::all_of(figures, &Figure::equalAxes)};
    RunColours known;
    for (std::size_t i = 0; i < figures.size(); ++i) {
        Figure& figure = figures[i];
        matchLooks(figure, known);
        shareLegend(figure, shared);
        figure.title = panelLetter(i) + (figure.title.empty() ? "" : " " + figure.title);
    }
    shared.notes = sharedNotes(figures);
    return {std::move(figures), std::move(shared)};
}

} // namespace stepscope
