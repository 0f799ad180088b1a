// The view "Schedule": a method's steps or coefficients against n. They come from its formulas, so no run is
// needed, except for a number that a rule computes. "Flow time" is the sum of the steps, and
// core/analysis/own_clock.h explains the "own clock".
#include "core/experiment/as_rule.h"
#include "core/method/equations/letters.h"
#include "core/method/rule/rule_method.h"
#include "core/method/rule/variables.h"
#include "core/view/curves.h"
#include "core/view/second_runs.h"
#include "core/view/support.h"

#include <algorithm>
#include <utility>

namespace stepscope::views {
namespace {

enum class Sequence { Step, Ratio, Time, OwnClock, Alpha, Beta, Gamma, Lists, Number };

struct ScheduleOptions {
    struct Shown {
        Sequence sequence;
        std::string title;
        std::string column;
    };

    Shown show;
    std::string number;
    bool logY;
    bool logX;

    static ScheduleOptions read(OptionReader& option) {
        const auto entry = [](Sequence sequence, const char* key, const char* label, const char* title) {
            return OptionReader::Alternative<Shown>{{sequence, title, key}, key, label};
        };
        return {.show = option.choice<Shown>(
                    "show", "show", "The quantity to plot.",
                    {entry(Sequence::Step, "step", "Step h", "step hₙ"),
                     entry(Sequence::Ratio, "ratio", "Step ratio w", "step ratio wₙ = hₙ/hₙ₋₁"),
                     entry(Sequence::Time, "time", "Flow time", "flow time after n steps"),
                     entry(Sequence::OwnClock, "clock", "Own clock", "own clock tₙ"),
                     entry(Sequence::Alpha, "alpha", "Coefficients α", "α"),
                     entry(Sequence::Beta, "beta", "Coefficients β", "β"),
                     entry(Sequence::Gamma, "gamma", "Coefficients γ = hβ", "γ = hβ"),
                     entry(Sequence::Lists, "lists", "A rule's lists", "entry"),
                     entry(Sequence::Number, "number", "A number of a rule", "value")}),
                .number = option.text("number", "number",
                                      "The name of the number that a rule computes. By default it is the "
                                      "step that a search finds, or else the first number."),
                .logY = option.logarithmic("y_scale", "y axis", false),
                .logX = option.logarithmic("x_scale", "x axis", false)};
    }
};

constexpr std::size_t mostStepsShown = 200'000;

struct Column {
    std::string name;
    Vector values;
};

/// The value at each n from 0 to `count`, in order.
Vector tabulate(std::size_t count, const Task& task, const std::function<double(double)>& valueAt) {
    Vector values;
    for (std::size_t n = 0; n <= count; ++n) {
        task.throwIfCancelled();
        values.push_back(valueAt(static_cast<double>(n)));
    }
    return values;
}

/// A rule's lists repeat. Each is shown only once, since the return to its first entry would look like a
/// jump.
std::vector<Column> listColumns(const ShownRun& shown, std::size_t count) {
    std::vector<Column> columns;
    for (auto& [name, values] : rules::typedSourceOf(shown.plan->settings()).lists) {
        values.resize(std::min(values.size(), count + 1));
        columns.push_back({shown.name + ": " + name, values});
    }
    return columns;
}

/// The rule's number that is to be shown, or nothing. Without rows, the step is what its search finds.
std::optional<std::string> numberToShow(const ShownRun& shown, const ScheduleOptions& options, Texts& notes) {
    const bool asked = options.show.sequence == Sequence::Number;
    const auto rule =
        asked || (options.show.sequence == Sequence::Step && !capabilitiesOf(shown.method()).rows)
            ? ruleOfPlan(*shown.plan)
            : std::nullopt;
    if (!rule || shown.run->leftOut())
        return std::nullopt;
    const auto [names, searched] = rules::numbersOf(*rule);
    if (!asked)
        return searched > 0 ? std::optional(names.front()) : std::nullopt;
    const auto wanted =
        options.number.empty()
            ? names.begin()
            : std::ranges::find(names, equations::canonicalName(options.number), equations::canonicalName);
    if (names.size() > (wanted == names.end() ? 0 : 1) && (wanted == names.end() || options.number.empty()))
        notes.push_back(shown.name + " has the " + (names.size() > 1 ? "numbers " : "number ") +
                        listed(names) + ".");
    return wanted == names.end() ? std::nullopt : std::optional(*wanted);
}

std::vector<Column> columnsOf(const ShownRun& shown, Sequence sequence, std::size_t count, const Task& task) {
    const Method& method = shown.method();
    const auto flowTime = [&] {
        return tabulate(count, task, [&, time = 0.0](double n) mutable {
            return std::exchange(time, time + (method.scale() * method.rowAt(n).step));
        });
    };
    const auto coefficients = [&](const std::string& letter, bool hasNewest, const auto& read) {
        std::vector<Column> columns;
        for (std::size_t j = 0; j < method.steps() + (hasNewest ? 1 : 0); ++j)
            columns.push_back({shown.name + " " + letter + subscript(j),
                               tabulate(count, task, [&](double n) { return read(method.rowAt(n), j); })});
        return columns;
    };
    switch (sequence) {
    case Sequence::Step:
        return {{shown.name, tabulate(count, task, [&](double n) {
                     return method.scale() * std::get<0>(method.schedule().step)(n);
                 })}};
    case Sequence::Ratio:
        // There is no step before the first, and no ratio to a step of 0.
        return {{shown.name, tabulate(count, task, [&](double n) {
                     const double ratio =
                         n > 0 ? std::get<0>(method.schedule().change)(n - 1).ratio : notANumber;
                     return ratio < infinity ? ratio : notANumber;
                 })}};
    case Sequence::Time:
        return {{shown.name, flowTime()}};
    case Sequence::OwnClock:
        return {{shown.name, ownClock(method, count, task)}, {shown.name + ", sum of its steps", flowTime()}};
    case Sequence::Alpha:
        return coefficients("α", false, [](const Row& row, std::size_t j) { return row.alpha[j]; });
    case Sequence::Beta:
        return coefficients("β", method.implicit(),
                            [](const Row& row, std::size_t j) { return row.beta[j]; });
    case Sequence::Lists:
        return listColumns(shown, count);
    case Sequence::Number:
        return {};
    case Sequence::Gamma:
        break;
    }
    return coefficients("γ", method.implicit(),
                        [&](const Row& row, std::size_t j) { return method.scale() * row.gamma(j); });
}

struct RunColumns {
    int colour = 0;
    std::vector<Column> columns;
};

std::vector<RunColumns> columnsOfRuns(const ViewInput& input, const ScheduleOptions& options,
                                      std::size_t count, Texts& notes) {
    const Sequence quantity = options.show.sequence;
    std::vector<RunColumns> all;
    ViewInput others = input;
    others.runs.clear();
    for (const ShownRun& shown : input.runs) {
        if (const auto name = numberToShow(shown, options, notes))
            all.push_back(
                {shown.colour, {{shown.name + ": " + *name, numberOfRule(input, shown, *name, count)}}});
        else if (!capabilitiesOf(shown.method()).rows && quantity != Sequence::Number &&
                 !(shown.isFlow() && quantity <= Sequence::Time))
            others.runs.push_back(shown);
        else if (quantity == Sequence::OwnClock &&
                 rowsKeepingMinimiser(shown.method(), count, input.task) < count)
            notes.push_back(shown.name + " moves off a minimiser, so it has no clock.");
        else
            all.push_back({shown.colour, columnsOf(shown, quantity, count, input.task)});
    }
    if (!others.runs.empty())
        notes.push_back(others.keepOnly(Need::Rows));
    return all;
}

Figure scheduleFigure(const ViewInput& input, const ScheduleOptions& options) {
    const Sequence quantity = options.show.sequence;
    const std::size_t count = std::min(input.request.study.options().iterations, mostStepsShown);
    const bool logX = options.logX;
    Figure figure{.x = {"n", "n", {logX ? 1.0 : 0.0, static_cast<double>(count)}, logX, true},
                  .y = {options.show.title, options.show.column, {}, options.logY}};
    if (count < input.request.study.options().iterations)
        figure.notes.push_back("The first " + countText(count, "step") + " are shown.");

    const auto whole = std::make_shared<Figure>(Figure{.x = figure.x, .y = figure.y});
    const Interval range = input.zoom && (!logX || input.zoom->x.low > 0) ? input.zoom->x : figure.x.range;
    for (const auto& [colour, columns] : columnsOfRuns(input, options, count, figure.notes)) {
        static constexpr std::array strokes{Stroke::Solid, Stroke::Dashed, Stroke::Dotted};
        for (std::size_t j = 0; const auto& [name, values] : columns) {
            const Interval drawn{std::max(range.low, quantity == Sequence::Ratio ? 1.0 : 0.0), range.high};
            figure.series.push_back(curveOf(
                name, thinned({nullptr, values.data(), values.size()}, drawn, logX, input.request.width),
                colour));
            figure.series.back().pen.stroke = strokes[j++ % strokes.size()];
            if (input.request.interactive)
                continue;
            whole->series.push_back({name});
            for (std::size_t n = 0; n < values.size(); ++n)
                whole->series.back().points.push_back({static_cast<double>(n), values[n]});
        }
    }
    if (figure.series.empty() && quantity == Sequence::Number)
        throw DoesNotApply(options.number.empty() ? "No run is a rule that computes a number."
                                                  : "No run computes " + inQuotes(options.number) + ". " +
                                                        joined(figure.notes, " "));
    if (figure.series.empty())
        throw DoesNotApply(quantity == Sequence::Lists ? "No run is a rule with lists. Design makes one."
                                                       : joined(figure.notes, " "));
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
    return viewOf({"schedule",
                   "Schedule",
                   "The steps and coefficients against n, or a number that a rule computes.",
                   {.cursor = true}},
                  scheduleFigure);
}

} // namespace stepscope::views
