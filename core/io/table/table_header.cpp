#include "core/io/table/table_header.h"

#include "core/base/numbers.h"
#include "core/io/table/cell.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace stepscope {
namespace {

/// The numbers of some neighbouring cells; empty unless all are numbers.
Vector numbersBetween(const Texts& cells, std::size_t first, std::size_t end) {
    Vector numbers;
    for (std::size_t i = first; i < end; ++i) {
        const auto number = truthOf(cells[i]) ? std::nullopt : numberInCell(cells[i]);
        if (!number)
            return {};
        numbers.push_back(number->value);
    }
    return numbers;
}

bool isMonotone(std::span<const double> numbers) {
    return std::ranges::adjacent_find(numbers, std::greater_equal()) == numbers.end() ||
           std::ranges::adjacent_find(numbers, std::less_equal()) == numbers.end();
}

bool isEvenlySpaced(const Vector& numbers) {
    for (std::size_t i = 2; i < numbers.size(); ++i)
        if (!(std::abs(numbers[i] - (2 * numbers[i - 1]) + numbers[i - 2]) <=
              1e-6 * std::abs(numbers[1] - numbers[0])))
            return false;
    return !numbers.empty() && isMonotone(numbers);
}

/// 0, 0, 1, 2, as pandas names the columns of tables that were joined side by side.
bool countsAgainAndAgain(const Vector& numbers) {
    for (double next = 0; const double number : numbers) {
        if (number != next && number != 0)
            return false;
        next = number + 1;
    }
    return numbers.size() > 2 && std::ranges::count(numbers, 0) > 1 && std::ranges::count(numbers, 1) > 0;
}

/// How the rows below compare with a run of numbers in the first.
struct Contrast {
    std::size_t rows = 0;
    std::size_t evenRows = 0;
    std::size_t countingRows = 0;
    std::size_t unlabelledRows = 0;
    std::size_t farColumns = 0;      ///< Where the first is further from the others than they are apart.
    std::size_t fractionColumns = 0; ///< Where only the first is spelt as a whole number.
};

Contrast contrastOf(const Texts& first, std::span<const Texts> below, std::size_t start, const Vector& run) {
    Contrast contrast;
    std::vector<Interval> ranges(run.size());
    std::vector<bool> anyWhole(run.size());
    const auto spelledWhole = [](const std::string& cell) {
        return cell.find_first_of(".,eE") == std::string::npos;
    };
    for (const Texts& row : below) {
        if (row.size() != first.size())
            continue;
        ++contrast.rows;
        const Vector numbers = numbersBetween(row, start, start + run.size());
        contrast.evenRows += isEvenlySpaced(numbers) ? 1 : 0;
        contrast.countingRows +=
            std::ranges::all_of(numbers, [](double one) { return one == 0 || one == 1; }) ||
                    countsAgainAndAgain(numbers)
                ? 1
                : 0;
        contrast.unlabelledRows += row.front().empty() ? 1 : 0;
        for (std::size_t i = 0; i < run.size(); ++i) {
            const auto number = numberInCell(row[start + i]);
            ranges[i].include(number ? number->value : notANumber);
            anyWhole[i] = anyWhole[i] || (number && spelledWhole(row[start + i]));
        }
    }
    for (std::size_t i = 0; i < run.size(); ++i) {
        const Interval& range = ranges[i];
        contrast.farColumns +=
            !range.empty() && std::abs(run[i] - range.centre()) > 3 * range.width() ? 1 : 0;
        contrast.fractionColumns += !range.empty() && !anyWhole[i] && spelledWhole(first[start + i]) ? 1 : 0;
    }
    return contrast;
}

Likelihood joinedCountsAsHeader(const Vector& run, const Contrast& contrast, bool indexed) {
    if (!countsAgainAndAgain(run) || 4 * contrast.countingRows > contrast.rows)
        return Likelihood::Unlikely;
    // Without a 2, it may as well be a start such as t = 0, x = 0, y = 1.
    return indexed || (std::ranges::count(run, 2) > 0 && 2 * contrast.fractionColumns > run.size())
               ? Likelihood::Sure
               : Likelihood::Doubtful;
}

/// For a row whose numbers stand next to each other.
Likelihood runAsHeader(const Texts& first, std::span<const Texts> below) {
    const auto isNumber = [](const std::string& cell) { return numberInCell(cell).has_value(); };
    const auto start = static_cast<std::size_t>(std::ranges::find_if(first, isNumber) - first.begin());
    std::size_t end = first.size();
    while (end > start && !isNumber(first[end - 1]))
        --end;
    const Vector run = numbersBetween(first, start, end);
    if (run.empty())
        return Likelihood::Unlikely;
    const Contrast contrast = contrastOf(first, below, start, run);
    const auto nameAboveNumbers = [&](std::size_t column) {
        return !isMissingCell(first[column]) && !isNumber(first[column]) &&
               std::ranges::all_of(below, [&](const Texts& row) {
                   return row.size() != first.size() || isNumber(row[column]) || isMissingCell(row[column]);
               });
    };
    const bool named = contrast.rows > 0 && (nameAboveNumbers(0) || nameAboveNumbers(first.size() - 1) ||
                                             (start > 0 && nameAboveNumbers(start - 1)));
    const bool indexed = first.front().empty() && contrast.rows > 0 && contrast.unlabelledRows == 0;
    const bool even = isEvenlySpaced(run);
    const bool unique = even && 4 * contrast.evenRows <= contrast.rows && contrast.rows > 1;
    const bool counts =
        even && (run.size() == 1 ? run[0] == 0 : run[1] == run[0] + 1 && (run[0] == 0 || run[0] == 1));
    const bool years = even && run.size() > 1 && run[0] == std::floor(run[0]) &&
                       run.back() == std::floor(run.back()) && std::min(run[0], run.back()) >= 1700 &&
                       std::max(run[0], run.back()) <= 2200;
    const bool far =
        run.size() > 1 && isMonotone(run) && contrast.farColumns == run.size() && contrast.rows >= 3;
    if (((named || indexed) &&
         (counts || years || (run.size() > 2 && isMonotone(run) && (even || indexed)))) ||
        (far && (named || indexed || years || (run.size() > 2 && (even || run.size() > 4)))) ||
        (unique && run.size() + (years ? 2 : 0) + (counts && run[0] == 0 ? 1 : 0) >= 5) ||
        ((counts || years) && run.size() > 1 && contrast.rows > 1 &&
         2 * contrast.fractionColumns > run.size()))
        return Likelihood::Sure;
    if (const Likelihood joined = joinedCountsAsHeader(run, contrast, indexed);
        joined != Likelihood::Unlikely)
        return joined;
    return run.size() > 1 && !named &&
                   (isMonotone(run) || (run.size() > 2 && isMonotone(std::span(run).first(run.size() - 1))) ||
                    contrast.farColumns == run.size() || contrast.fractionColumns == run.size())
               ? Likelihood::Doubtful
               : Likelihood::Unlikely;
}

} // namespace

Likelihood numbersAsHeader(const Texts& first, std::span<const Texts> below) {
    // Words between the numbers, as in 2019, region, 2020, are passed over.
    std::vector<std::size_t> kept;
    for (std::size_t column = 0, numbers = 0; column < first.size(); ++column) {
        const bool number = numberInCell(first[column]).has_value();
        numbers += number ? 1 : 0;
        if (number || numbers == 0 || isMissingCell(first[column]) || column + 1 == first.size())
            kept.push_back(column);
    }
    if (kept.size() == first.size())
        return runAsHeader(first, below);
    const auto narrowed = [&kept](const Texts& row) {
        Texts cells;
        for (const std::size_t column : kept)
            cells.push_back(row[column]);
        return cells;
    };
    std::vector<Texts> rows;
    for (const Texts& row : below)
        if (row.size() == first.size())
            rows.push_back(narrowed(row));
    return runAsHeader(narrowed(first), rows);
}

bool looksLikeUnits(const Texts& cells) {
    static const std::set<std::string> known{
        "-",     "m",         "s",      "g",      "kg",      "mg",     "mm",      "cm",      "km",
        "nm",    "um",        "ms",     "h",      "min",     "sec",    "K",       "C",       "V",
        "mV",    "A",         "mA",     "W",      "kW",      "kWh",    "Hz",      "Pa",      "kPa",
        "hPa",   "MPa",       "bar",    "N",      "J",       "l",      "L",       "ml",      "mL",
        "mol",   "ppm",       "deg",    "degC",   "rad",     "dB",     "in",      "ft",      "lb",
        "years", "days",      "USD",    "EUR",    "metres",  "meters", "seconds", "minutes", "hours",
        "grams", "kilograms", "litres", "liters", "degrees", "kelvin", "volts",   "watts",   "percent"};
    const auto units = std::ranges::count_if(cells, [](const std::string& cell) {
        return known.contains(cell) || cell.starts_with('(') || cell.starts_with('[') ||
               (cell.size() < 10 && (cell.find_first_of("/%^$") != std::string::npos ||
                                     cell.starts_with("°") || cell.starts_with("µ")));
    });
    return 2 * units > std::ssize(cells) - std::ranges::count(cells, "");
}

bool startWithLabels(std::span<const Texts> rows, std::size_t width) {
    std::set<std::string_view> seen;
    return std::ranges::all_of(rows, [&](const Texts& row) {
        return row.size() != width || (!row.front().empty() && seen.insert(row.front()).second);
    });
}

} // namespace stepscope
