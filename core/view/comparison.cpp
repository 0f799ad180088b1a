#include "core/view/comparison.h"

#include "core/formula/label.h"
#include "core/formula/latex.h"
#include "core/view/guarantee_support.h"

#include <charconv>

namespace stepscope {
namespace {

/// Four, and more for a rate that would otherwise be shown as 1.
int digitsFor(double value) {
    return value > 0.99 && value < 1 ? std::min(2 + static_cast<int>(std::ceil(-std::log10(1 - value))), 12)
                                     : 4;
}

std::vector<Comparison::Cell> comparisonRow(const ViewInput& input, const ShownRun& shown,
                                            std::size_t horizon) {
    const Trace::Rows& rows = shown.rows;
    const auto& minimum = input.problem.minimum(input.task);
    const bool ran = rows.size > 0 && !hasFailed(shown.status.ending);
    std::vector<Comparison::Cell> row{
        shown.name, shown.method().scale(),
        shown.status.ending ? endingText(*shown.status.ending)
                            : std::string(shown.run->leftOut() ? "not run" : ""),
        ran ? rows.value[rows.size - 1] - (minimum ? minimum->value : 0) : notANumber};
    const RunReport report = shown.report(input.problem, input.task);
    const auto quadratics = report.onQuadratics();
    if (!quadratics) {
        row.resize(8, notANumber);
        row.insert(row.end(), {verdictKey(Converges::Unknown), notANumber, notANumber, notANumber});
        return row;
    }
    row.emplace_back(verdictKey(quadratics->outlook));
    row.emplace_back(report.largestSafeScale().value_or(notANumber));
    const auto found = RunReport(planFor(*shown.run, horizon, input.problem, input.task), {horizon},
                                 input.problem, input.task)
                           .worstCase({.iterations = horizon, .term = shown.plan->underTerm()})
                           .guarantee;
    row.emplace_back(found ? found->quadratic : notANumber);
    row.emplace_back(found && found->tight() ? found->upper : notANumber);
    const auto always = report.always(convexityOf(input.problem, input.task));
    row.insert(row.end(), {verdictKey(always->answer), always->rate.value_or(notANumber),
                           always->power.value_or(notANumber)});
    const auto gain = report.noiseGain();
    row.emplace_back(gain ? *gain : notANumber);
    return row;
}

} // namespace

void Comparison::append(const Comparison& other) {
    columns.insert(columns.end(), other.columns.begin() + 1, other.columns.end());
    for (std::size_t row = 0; row < rows.size(); ++row)
        rows[row].insert(rows[row].end(), other.rows.at(row).begin() + 1, other.rows.at(row).end());
    note.append(" ").append(other.note);
}

std::string Comparison::shown(const Cell& cell) {
    const auto* const number = std::get_if<double>(&cell);
    if (number == nullptr)
        return std::get<std::string>(cell);
    return std::isnan(*number) ? "" : roundedText(*number, digitsFor(*number));
}

std::string Comparison::shownAt(const Place& place) const {
    const Cell& cell = rows[place.first][place.second];
    const Form form = columns[place.second].form;
    const auto* const number = std::get_if<double>(&cell);
    if (number == nullptr || form == Form::General)
        return shown(cell);
    if (std::isnan(*number))
        return "–";
    if (form == Form::Count || *number >= 10)
        return countText(static_cast<std::size_t>(std::llround(*number)));
    // A time is good to two digits at most. They are written without an exponent, so that a column reads
    // evenly.
    const double near = std::max(rounded(*number, 2), 1e-9);
    std::array<char, 32> text{};
    return {text.data(), std::to_chars(text.data(), text.data() + text.size(), near, std::chars_format::fixed,
                                       1 - static_cast<int>(std::floor(std::log10(near) + 1e-9)))
                             .ptr};
}

std::string Comparison::csv() const {
    Texts cells;
    for (const Column& column : columns)
        cells.push_back(column.key);
    std::string text = joined(cells, ",") + "\n";
    for (const auto& row : rows) {
        cells.clear();
        for (const Cell& cell : row) {
            const auto* const number = std::get_if<double>(&cell);
            cells.push_back(number != nullptr && !std::isnan(*number) ? exactText(*number)
                                                                      : csvText(shown(cell)));
        }
        text += joined(cells, ",") + "\n";
    }
    return text;
}

std::string Comparison::latex() const {
    const auto latexAt = [this](const Place& place) -> std::string {
        const auto* const number = std::get_if<double>(&rows[place.first][place.second]);
        const std::string text = shownAt(place);
        if (columns[place.second].form != Form::General)
            return text == "–" ? "--" : best.contains(place) ? "\\textbf{" + text + "}" : text;
        if (number == nullptr || std::isnan(*number))
            return text.empty() ? "--" : latexOfLabel(text);
        return "$" + (std::isinf(*number) ? "\\infty" : latexOfNumber(rounded(*number, digitsFor(*number)))) +
               "$";
    };
    Texts cells;
    for (const Column& column : columns)
        cells.push_back(column.latex);
    // A row that starts with [ or * would be taken for an option of the command before it.
    const auto line = [&cells] {
        return (cells.front().starts_with('[') || cells.front().starts_with('*') ? "  {}" : "  ") +
               joined(cells, " & ") + " \\\\\n";
    };
    std::string text = "% " + note + (booktabs ? "\n% It needs \\usepackage{booktabs}." : "") +
                       "\n\\begin{tabular}{" + (booktabs ? "@{}l" : "l") +
                       std::string(columns.size() - 1, 'r') + (booktabs ? "@{}}\n  \\toprule\n" : "}\n") +
                       line() + (booktabs ? "  \\midrule\n" : "  \\hline\n");
    for (std::size_t row = 0; row < rows.size(); ++row) {
        for (std::size_t column = 0; column < cells.size(); ++column)
            cells[column] = latexAt({row, column});
        text += line();
    }
    return text + (booktabs ? "  \\bottomrule\n" : "") + "\\end{tabular}\n";
}

Comparison comparisonOf(const Study& study, const Task& task) {
    const ViewRequest request{.study = study};
    const ViewInput input(request, task);
    const std::size_t horizon = usualSpec(study, task).iterations;
    const std::string count = std::to_string(horizon);
    const double convexity = convexityOf(*study.problem, task);
    const bool gaps = study.problem->minimum(task).has_value();
    Comparison table{
        .columns = {{"run", "run", "run"},
                    {"a", "a", "$a$"},
                    {"ending", "ending", "ending"},
                    {study.problem->named(gaps ? "last f − f*" : "last f"), gaps ? "gap" : "f",
                     study.problem->named(gaps ? "last $f - f^*$" : "last $f$")},
                    {"on quadratics", "outlook", "on quadratics"},
                    {"largest safe a", "largest_safe_a", "largest safe $a$"},
                    {"W(" + count + ")", "W", "$W(" + count + ")$"},
                    {"C(" + count + ")", "C", "$C(" + count + ")$"},
                    {"always converges", "converges", "always converges"},
                    {"rate ρ", "rate", R"(rate $\rho$)"},
                    {"power p", "power", "power $p$"},
                    {"noise gain", "noise_gain", "noise gain"}},
        .note = "Runs of up to " + countText(study.options().iterations, "iteration") +
                ". W and C are the worst f − f* after " + countText(horizon, "iteration") +
                ", on convex quadratics and on all convex functions, in units of LR²." +
                (convexity > 0 ? " They do not use m, so the card, which does, can show less." : "") +
                " The proved error is O(ρⁿ), or the gap O(1/n^p), on every " + classText(convexity) + "."};
    if (const std::string scope = scopeOfAnalyses(study.problem->term() != nullptr, study.hasNoise());
        !scope.empty())
        table.note += " The verdicts are " + scope +
                      (study.problem->term() != nullptr ? ". Only C covers the term." : ".");
    for (const ShownRun& shown : input.runs)
        table.rows.push_back(comparisonRow(input, shown, horizon));
    return table;
}

} // namespace stepscope
