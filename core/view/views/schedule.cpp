#include "core/view/curves.h"
#include "core/view/support.h"

#include <algorithm>
#include <utility>

namespace stepscope::views {
namespace {

constexpr std::size_t mostStepsShown = 200'000;

struct Column {
    std::string name;
    Vector values;
};

std::vector<Column> columnsOf(const ShownRun& shown, const std::string& quantity, std::size_t count,
                              const Task& task) {
    const Method& method = shown.method();
    if (quantity == "clock")
        return {{shown.name, ownClock(method, count, task)},
                {shown.name + ", sum of its steps", columnsOf(shown, "time", count, task).front().values}};
    const bool coefficients = quantity == "alpha" || quantity == "beta" || quantity == "gamma";
    const std::size_t width = method.steps() + (quantity != "alpha" && method.implicit() ? 1 : 0);
    const std::map<std::string, std::string> letters{{"alpha", " α"}, {"beta", " β"}, {"gamma", " γ"}};
    std::vector<Column> columns(coefficients ? width : 1, {shown.name});
    for (std::size_t j = 0; coefficients && j < width; ++j)
        columns[j].name += letters.at(quantity) + subscript(j);

    const auto& step = std::get<0>(method.schedule().step);
    const auto& change = std::get<0>(method.schedule().change);
    const std::map<std::string, std::function<double(double, const Row&, std::size_t)>> readers{
        {"step", [&](double n, const Row&, std::size_t) { return method.scale() * step(n); }},
        {"ratio", [&](double n, const Row&, std::size_t) { return change(std::max(n - 1, 0.0)).ratio; }},
        {"time",
         [&, time = 0.0](double, const Row& row, std::size_t) mutable {
             return std::exchange(time, time + (method.scale() * row.step));
         }},
        {"alpha", [](double, const Row& row, std::size_t j) { return row.alpha[j]; }},
        {"beta", [](double, const Row& row, std::size_t j) { return row.beta[j]; }},
        {"gamma", [&](double, const Row& row, std::size_t j) { return method.scale() * row.gamma(j); }},
    };
    const auto& read = readers.at(quantity);
    for (std::size_t n = 0; n <= count; ++n) {
        task.throwIfCancelled();
        const Row row = method.row(n);
        for (std::size_t j = 0; j < columns.size(); ++j)
            columns[j].values.push_back(read(static_cast<double>(n), row, j));
    }
    // There is no step before the first.
    if (quantity == "ratio")
        columns[0].values[0] = notANumber;
    return columns;
}

Figure scheduleFigure(const ViewInput& input) {
    static const std::map<std::string, std::string> titles{{"step", "step hₙ"},
                                                           {"ratio", "step ratio wₙ = hₙ/hₙ₋₁"},
                                                           {"time", "flow time after n steps"},
                                                           {"clock", "own clock tₙ"},
                                                           {"alpha", "α"},
                                                           {"beta", "β"},
                                                           {"gamma", "γ = hβ"}};
    const std::string quantity = input.options.text("show");
    const std::size_t count = std::min(input.request.study.options().iterations, mostStepsShown);
    const bool logX = input.options.is("x_scale", "log");
    Figure figure{.x = {"n", "n", {logX ? 1.0 : 0.0, static_cast<double>(count)}, logX, true},
                  .y = {titles.at(quantity), quantity, {}, input.options.is("y_scale", "log")}};
    if (count < input.request.study.options().iterations)
        figure.notes.push_back("The first " + countText(count, "step") + " are shown.");

    const auto whole = std::make_shared<Figure>(Figure{.x = figure.x, .y = figure.y});
    const Interval range = input.zoom && (!logX || input.zoom->x.low > 0) ? input.zoom->x : figure.x.range;
    for (const ShownRun& shown : input.runs) {
        if (quantity == "clock" && rowsKeepingMinimiser(shown.method(), count, input.task) < count) {
            figure.notes.push_back(shown.name + " moves off a minimiser, so it has no clock.");
            continue;
        }
        static constexpr std::array strokes{Stroke::Solid, Stroke::Dashed, Stroke::Dotted};
        for (std::size_t j = 0; const auto& [name, values] : columnsOf(shown, quantity, count, input.task)) {
            const Interval drawn{std::max(range.low, quantity == "ratio" ? 1.0 : 0.0), range.high};
            figure.series.push_back(curveOf(
                name, thinned({nullptr, values.data(), values.size()}, drawn, logX, input.request.width),
                shown.colour));
            figure.series.back().pen.stroke = strokes[j++ % strokes.size()];
            if (input.request.interactive)
                continue;
            whole->series.push_back({name});
            for (std::size_t n = 0; n < values.size(); ++n)
                whole->series.back().points.push_back({static_cast<double>(n), values[n]});
        }
    }
    if (figure.series.empty())
        throw DoesNotApply(joined(figure.notes, " "));
    figure.numbers = [whole](const TextSink& sink, const std::optional<Box>& visible, const Task& task) {
        whole->writeNumbers(sink, visible, task);
    };
    const bool negative = std::ranges::any_of(figure.series, [](const Series& series) {
        return std::ranges::any_of(series.points, [](Point point) { return point.y < 0; });
    });
    if (figure.y.logarithmic && negative)
        figure.notes.emplace_back("The axis is linear, since some values are negative.");
    figure.y.logarithmic = figure.y.logarithmic && !negative;
    fitAxes(figure, 1e100);
    addCursorGuide(figure, input, input.selected.n);
    return figure;
}

} // namespace

ViewKind schedule() {
    return {"schedule",
            "Schedule",
            "The steps and coefficients against n, without restarts.",
            {choiceOption("show", "show", "The quantity to plot.",
                          {{"step", "Step h"},
                           {"ratio", "Step ratio w"},
                           {"time", "Flow time"},
                           {"clock", "Own clock"},
                           {"alpha", "Coefficients α"},
                           {"beta", "Coefficients β"},
                           {"gamma", "Coefficients γ = hβ"}}),
             scaleOption("y_scale", "y axis", false), scaleOption("x_scale", "x axis", false)},
            false,
            scheduleFigure};
}

} // namespace stepscope::views
