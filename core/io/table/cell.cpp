#include "core/io/table/cell.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace stepscope {
namespace {

bool isAllDigits(std::string_view text) {
    return std::ranges::all_of(text, isDigit);
}

/// "1,234,567", or as in India "12,34,567".
bool isGrouped(std::string_view whole, char separator) {
    const std::size_t first = whole.find(separator);
    if (first == 0 || first > 3 || whole.front() == '0' || !isAllDigits(whole.substr(0, first)))
        return false;
    for (std::size_t start = first + 1;;) {
        const std::size_t end = std::min(whole.find(separator, start), whole.size());
        const bool last = end == whole.size();
        if (!isAllDigits(whole.substr(start, end - start)) ||
            (end - start != 3 && (last || end - start != 2 || separator != ',')))
            return false;
        if (last)
            return true;
        start = end + 1;
    }
}

/// For a number that has at most a decimal mark.
Mark markOf(std::string_view text) {
    const std::size_t place = text.find_first_of(".,");
    if (place == std::string_view::npos)
        return Mark::None;
    const bool doubtful =
        place + 4 == text.size() && isGrouped(text.substr(text.find_first_of("0123456789.,")), text[place]);
    if (text[place] == '.')
        return doubtful ? Mark::DoubtfulPoint : Mark::Point;
    return doubtful ? Mark::DoubtfulComma : Mark::Comma;
}

/// Takes the first of `marks` that is there off either end.
bool stripMark(std::string_view& text, std::initializer_list<std::string_view> marks, bool alsoAtEnd) {
    for (const std::string_view mark : marks) {
        if (!text.starts_with(mark) && !(alsoAtEnd && text.ends_with(mark)))
            continue;
        text = trimmed(text.starts_with(mark) ? text.substr(mark.size())
                                              : text.substr(0, text.size() - mark.size()));
        return true;
    }
    return false;
}

bool stripBrackets(std::string_view& text) {
    const bool bracketed = text.starts_with('(') && text.ends_with(')');
    if (bracketed)
        text = text.substr(1, text.size() - 2);
    return bracketed;
}

/// For digits without a sign. `english` says that a comma sets thousands apart.
std::optional<CellNumber> groupedNumber(std::string text, bool english, const std::string& exponent) {
    for (const std::string_view gap : {"\u00A0", "\u202F", "\u2009", "\u2019", "'"})
        for (std::size_t place = text.find(gap); place != std::string::npos; place = text.find(gap, place))
            text.replace(place, gap.size(), " ");
    Mark mark = markOf(text);
    if (!parseCommaNumber(text) || (english && mark == Mark::DoubtfulComma)) {
        const std::size_t first = text.find_first_of(" .,");
        if (first == std::string::npos)
            return std::nullopt;
        const char separator = text[first];
        const std::size_t end =
            std::min(text.find_first_not_of(std::string("0123456789") + separator), text.size());
        if (!isGrouped(std::string_view(text).substr(0, end), separator) ||
            (end < text.size() &&
             (text.find_first_of(".,", end) != end || !isAllDigits(text.substr(end + 1)))))
            return std::nullopt;
        mark = separator == ',' ? Mark::PointWithGroups : Mark::CommaWithGroups;
        if (separator == ' ')
            mark = markOf("0" + text.substr(end));
        std::erase(text, separator);
    }
    // Through the text, so that 12.3% is the double nearest to 0.123.
    if (const auto scaled = parseCommaNumber(text + exponent))
        return CellNumber{*scaled, mark};
    const auto plain = parseCommaNumber(text);
    return plain ? std::optional(CellNumber{*plain / 100, mark}) : std::nullopt;
}

} // namespace

bool isMissingCell(std::string_view cell) {
    static constexpr std::array<std::string_view, 9> words{"?",    "n/a",  "#n/a", "nan", "-nan",
                                                           "null", "none", "<na>", "\\n"};
    return cell.empty() || cell == "NA" ||
           (cell.size() <= 4 && !isDigit(cell.back()) && std::ranges::count(words, lowered(cell)) > 0);
}

std::optional<bool> truthOf(std::string_view cell) {
    const std::string word = cell.size() <= 5 && !cell.empty() && !isDigit(cell.back()) ? lowered(cell) : "";
    return word == "true" || word == "false" ? std::optional(word == "true") : std::nullopt;
}

std::optional<CellNumber> numberInCell(std::string_view cell) {
    if (const auto plain =
            cell.find(',') == std::string_view::npos ? parseNumber(cell) : parseCommaNumber(cell))
        return std::isnan(*plain) ? std::nullopt : std::optional(CellNumber{*plain, markOf(cell)});
    if (const auto truth = truthOf(cell))
        return CellNumber{*truth ? 1.0 : 0.0};
    // Accountants bracket what is negative, with or without its currency sign, and write a dash for 0.
    bool bracketed = stripBrackets(cell);
    bool negative = stripMark(cell, {"-", "−"}, false);
    const bool hasSign = negative || stripMark(cell, {"+"}, false);
    const bool english = stripMark(cell, {"US$", "$", "£", "¥", "₹"}, true);
    const bool money = english || stripMark(cell, {"€", "R$", "₩", "₽", "₺", "CHF"}, true);
    bracketed = bracketed || (money && stripBrackets(cell));
    if (money && !bracketed && (hasSign ? negative && cell.empty() : cell == "-"))
        return CellNumber{};
    const bool percent = !money && stripMark(cell, {"%"}, true);
    negative = negative || (!hasSign && money && stripMark(cell, {"-", "−"}, false));
    if (cell.empty() || (!isDigit(cell.front()) && cell.front() != '.') ||
        (bracketed && (!money || negative)))
        return std::nullopt;
    auto number = groupedNumber(std::string(cell), english, percent ? "e-2" : "");
    if (number) {
        number->value *= negative || bracketed ? -1 : 1;
        number->percent = percent;
    }
    return number;
}

} // namespace stepscope
