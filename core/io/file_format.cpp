#include "core/io/file_format.h"

#include <algorithm>

namespace stepscope {
namespace {

bool isLibsvmEntry(std::string_view word) {
    const std::size_t colon = word.find(':');
    if (colon == std::string_view::npos || std::ranges::count(word, ':') > 1)
        return false;
    const std::string_view index = word.substr(0, colon);
    return (index == "qid" || parseNumber(index)) && std::ranges::count(word, ',') <= 1 &&
           word.find(';') == std::string_view::npos;
}

bool isExperimentLine(std::string_view line) {
    std::string packed;
    for (const char c : line.substr(0, 200))
        if (!isBlank(c))
            packed += c;
    return std::ranges::any_of(Texts{"[objective]", "[[run]]", "objective.kind=", "objective={", "format="},
                               [&packed](const std::string& start) { return packed.starts_with(start); });
}

} // namespace

std::optional<Texts> matrixMarketBanner(std::string_view line) {
    line = trimmed(line);
    if (!line.starts_with('%'))
        return std::nullopt;
    std::string lower = lowered(line.substr(std::min(line.find_first_not_of("% \t"), line.size())));
    // Whatever is not ASCII here can only be some kind of space.
    std::ranges::replace_if(lower, [](char c) { return (c & 0x80) != 0; }, ' ');
    std::string_view rest = trimmed(lower);
    if (!rest.starts_with("matrix"))
        return std::nullopt;
    rest = trimmed(rest.substr(6));
    if (!rest.starts_with("market"))
        return std::nullopt;
    rest.remove_prefix(6);
    Texts words;
    for (std::string_view word = takeWord(rest); !word.empty(); word = takeWord(rest))
        words.emplace_back(word);
    return words;
}

FileFormat formatOf(const Texts& head) {
    std::size_t entries = 0;
    std::size_t otherWords = 0;
    for (const std::string& line : head) {
        if (matrixMarketBanner(line))
            return FileFormat::MatrixMarket;
        if (isExperimentLine(line))
            return FileFormat::Experiment;
        std::string_view rest = std::string_view(line).substr(0, line.find('#'));
        // A date and a time in a table look like a label and an entry, but the date is no number.
        const std::string_view label = takeWord(rest);
        const bool labelled =
            parseNumber(label) || label.find_first_not_of("0123456789,:.") == std::string_view::npos;
        for (std::string_view word = takeWord(rest); !word.empty(); word = takeWord(rest))
            ++(labelled && isLibsvmEntry(word) ? entries : otherWords);
    }
    return entries > 0 && entries >= otherWords ? FileFormat::Libsvm : FileFormat::Table;
}

} // namespace stepscope
