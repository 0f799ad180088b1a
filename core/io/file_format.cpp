// Tells the format of a file from its content. A binary format is known by the fixed bytes that it starts
// with, its "magic". A text format is known by typical lines among the first ones, the "head".
#include "core/io/file_format.h"
#include "core/base/input_error.h"
#include "core/io/array/binary_numbers.h"
#include "core/io/array/harwell_boeing_reader.h"
#include "core/io/array/matrix_market_reader.h"

#include <algorithm>
#include <array>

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

/// The text at the start of the header is free, but the header ends with the version and the byte order.
bool hasMatlab5Mark(std::string_view magic) {
    using namespace std::string_view_literals;
    return magic.size() >= 128 &&
           (magic.substr(124, 4) == "\0\1IM"sv || magic.substr(124, 4) == "\1\0MI"sv) &&
           !wideEncodingOf(magic);
}

/// Each variable starts with the comments "# name:" and "# type:".
bool isOctaveText(const Texts& head) {
    const auto hasKey = [](const std::string& line, std::string_view key) {
        return (line.starts_with('#') || line.starts_with('%')) && line.substr(1).starts_with(key);
    };
    const auto name = std::ranges::adjacent_find(head, [&](const std::string& line, const std::string& next) {
        return hasKey(line, " name: ") && hasKey(next, " type: ");
    });
    // A table may have such comments too, but hardly with a size after them.
    return name != head.end() && (hasKey(head.front(), " Created by Octave") ||
                                  std::any_of(name, head.end(), [&](const std::string& line) {
                                      return hasKey(line, " rows: ") || hasKey(line, " ndims: ");
                                  }));
}

/// A MATLAB 4 file has no magic. It starts with five small integers, of which the last is the length of a
/// name.
bool isOldMatlab(std::string_view magic) {
    if (magic.size() < 24)
        return false;
    return std::ranges::any_of(std::array{false, true}, [magic](bool big) {
        const auto word = [&](std::size_t index) { return unsignedFrom(magic.substr(4 * index, 4), big); };
        return word(0) / 100 == (big ? 10 : 0) && word(0) % 10 <= 2 && word(3) <= 1 && word(4) >= 2 &&
               word(4) <= 64 && magic[20] != 0;
    });
}

} // namespace

Container containerOf(std::string_view magic) {
    if (magic.starts_with("\x93NUMPY"))
        return Container::Npy;
    if (magic.starts_with("MATLAB ") && magic.size() >= 128 && magic.substr(125, 3) == "\2IM")
        return Container::MatlabHdf5;
    if ((magic.starts_with("MATLAB ") && magic.substr(0, 20).find("MAT-file") != std::string_view::npos) ||
        hasMatlab5Mark(magic))
        return Container::Matlab5;
    if (isOldMatlab(magic))
        return Container::Matlab4;
    if (magic.size() > 263 && magic.substr(257).starts_with("ustar") && magic.find('\0') < 257)
        return Container::Tar;
    if (magic.starts_with("PK\3\4") || magic.starts_with("PK\5\6"))
        return Container::Zip;
    static constexpr std::array<std::pair<std::string_view, std::string_view>, 11> unread{
        {{"\xD0\xCF\x11\xE0", "is an Excel workbook; save the sheet as CSV"},
         {"PAR1\x15", "is a Parquet file; convert it with pandas.read_parquet(…).to_csv(…)"},
         {"ARROW1", "is a Feather file; convert it with pandas.read_feather(…).to_csv(…)"},
         {"\x89HDF", "is an HDF5 file; save its arrays with numpy.savez, or in Octave with save -v7"},
         {"\x80\x04\x95",
          "is a Python pickle, which is never loaded; save the data as CSV or with numpy.save"},
         {"\x80\x05\x95",
          "is a Python pickle, which is never loaded; save the data as CSV or with numpy.save"},
         {"Octave-1-", "is in Octave's binary format; write it with save -v7"},
         {"RDX3\nX", "is an R data file; save the table with write.csv"},
         {"\x28\xB5\x2F\xFD", "is compressed with zstd; unpack it, or use gzip, bzip2 or xz"},
         {"7z\xBC\xAF", "is a 7-Zip archive; unpack it"},
         {"Rar!\x1A", "is a RAR archive; unpack it"}}};
    for (const auto& [start, advice] : unread)
        if (magic.starts_with(start))
            throw InputError(std::string(advice));
    if (magic.starts_with("PAR1") && magic.find('\0') != std::string_view::npos)
        throw InputError(std::string(unread[1].second));
    return Container::Text;
}

FileFormat formatOf(const Texts& head) {
    if (isHarwellBoeing(head))
        return FileFormat::HarwellBoeing;
    if (isOctaveText(head))
        return FileFormat::OctaveText;
    std::size_t entries = 0;
    std::size_t otherWords = 0;
    for (const std::string& line : head) {
        if (matrixMarketBanner(line))
            return FileFormat::MatrixMarket;
        if (const std::string start = lowered(trimmed(line).substr(0, 11));
            start.starts_with("@relation") || start == "@attribute " || start == "@attribute\t")
            return FileFormat::Arff;
        if (isExperimentLine(line))
            return FileFormat::Experiment;
        std::string_view rest = std::string_view(line).substr(0, line.find('#'));
        // A date and a time in a table look like a label and an entry, but the date is no number.
        const std::string_view label = takeWord(rest);
        const bool labelled =
            parseNumber(label) || label.find_first_not_of("0123456789,:.") == std::string_view::npos;
        for (std::string_view word = takeWord(rest); !word.empty(); word = takeWord(rest)) {
            ++(labelled && isLibsvmEntry(word) ? entries : otherWords);
            if (labelled && word.ends_with(':'))
                takeWord(rest);
        }
    }
    // ARFF files may start with a long description in comments.
    if (head.size() > 100 && std::ranges::all_of(head, [](const std::string& line) {
            return trimmed(line).empty() || line.starts_with('%');
        }))
        return FileFormat::Arff;
    return entries > 0 && entries >= otherWords ? FileFormat::Libsvm : FileFormat::Table;
}

} // namespace stepscope
