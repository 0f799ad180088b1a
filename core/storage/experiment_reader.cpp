// Reads an experiment from TOML. The line of each key is recorded, so that an error which is found later can
// point to it. The text is kept too, so that saving can preserve the user's comments (see text_patch.h).
#include "core/io/file_format.h"
#include "core/io/stream/line_reader.h"
#include "core/storage/experiment_file.h"
#include "core/storage/text_patch.h"
#include "core/storage/toml_library.h"
#include "core/view/view_settings.h"

#include <algorithm>

namespace stepscope {
namespace {

constexpr std::size_t largestFile = 64'000'000;

std::optional<double> numberOf(const toml::node& node) {
    if (const auto* const whole = node.as_integer())
        return static_cast<double>(whole->get());
    return node.value_exact<double>();
}

Value listOf(const toml::array& array) {
    Vector numbers;
    Texts texts;
    for (const toml::node& entry : array) {
        const auto number = numberOf(entry);
        if (!number && !entry.is_string())
            throw InputError("a list may hold only numbers and text");
        if (number)
            numbers.push_back(*number);
        texts.push_back(number ? exactText(*number) : entry.value_or(std::string()));
    }
    return numbers.size() == texts.size() ? Value(numbers) : Value(texts);
}

Value valueOf(const toml::node& node) {
    if (const auto number = numberOf(node))
        return *number;
    if (const auto flag = node.value_exact<bool>())
        return *flag;
    if (const auto text = node.value_exact<std::string>())
        return *text;
    if (const auto* const array = node.as_array())
        return listOf(*array);
    if (!node.is_table())
        throw InputError("a date or time cannot be used here; put text in quotes");
    Names names;
    for (const auto& [name, entry] : *node.as_table()) {
        const auto number = numberOf(entry);
        if (!number)
            throw InputError(inQuotes(name.str()) + " must be a number");
        names[std::string(name.str())] = *number;
    }
    return names;
}

class Reader {
public:
    explicit Reader(ExperimentFile& file) : file_(file) {}

    void read(const toml::table& root) {
        for (const auto& [key, node] : root)
            file_.lines[{Section::Study, 0, std::string(key.str())}] = key.source().begin.line;
        // First, since a newer file may differ in anything else.
        if (const toml::node* const format = root.get("format"))
            within({Section::Study, 0, "format"}, [&] { checkFormat(*format); });
        Texts known{"format", "objective", "run", "view"};
        for (const Parameter& parameter : studyParameters())
            known.push_back(parameter.key);
        for (const auto& entry : root) {
            const std::string key(entry.first.str());
            within({Section::Study, 0, key}, [&] {
                if (std::ranges::count(known, key) == 0)
                    throw InputError("unknown key" + suggestion(key, known));
                readTopLevel(key, entry.second);
            });
        }
    }

private:
    static void checkFormat(const toml::node& node) {
        const double format = numberOf(node).value_or(0);
        if (format > experimentFormat)
            throw InputError("the file is in format " + exactText(format) +
                             ", from a newer Stepscope; this one reads format " +
                             std::to_string(experimentFormat));
        if (format != experimentFormat)
            throw InputError("must be the number " + std::to_string(experimentFormat));
    }

    void readTopLevel(const std::string& key, const toml::node& node) {
        Experiment& experiment = file_.experiment;
        if (key == "objective" || key == "view") {
            if (!node.is_table())
                throw InputError("must be a table: write [" + key +
                                 "] on a line of its own, with its keys below");
            readTable(*node.as_table(), {key == "view" ? Section::View : Section::Objective});
        } else if (key == "run") {
            if (!node.is_array_of_tables())
                throw InputError("each run starts with [[run]], in double brackets");
            for (const toml::node& run : *node.as_array()) {
                experiment.runs.emplace_back();
                readTable(*run.as_table(), {Section::Run, experiment.runs.size() - 1});
            }
        } else if (key != "format") {
            experiment.study.set(key, valueOf(node));
        }
    }

    /// Tables inside [view], and a run's lists, become keys with a dot, as in "convergence.y".
    void readTable(const toml::table& table, const Field& place) {
        file_.lines[place] = table.source().begin.line;
        for (const auto& entry : table) {
            const Field field{place.section, place.run,
                              (place.key.empty() ? "" : place.key + ".") + std::string(entry.first.str())};
            file_.lines[field] = entry.first.source().begin.line;
            if ((place.section == Section::View || field.key == "lists") && entry.second.is_table())
                readTable(*entry.second.as_table(), field);
            else
                file_.experiment.table(field).set(field.key,
                                                  within(field, [&] { return valueOf(entry.second); }));
        }
    }

    ExperimentFile& file_;
};

/// toml++ handles a dotted key such as a.b.c by recursion, so a key with very many parts would overflow the
/// stack.
void refuseEndlessKeys(std::string_view text, const std::string& name) {
    std::size_t line = 1;
    std::size_t dots = 0;
    char quote = 0;
    for (const char c : text) {
        if (c == '\n')
            ++line;
        if (c == '\n' || c == quote)
            quote = 0;
        else if (quote == 0 && (c == '"' || c == '\'' || c == '#'))
            quote = c == '#' ? '\n' : c;
        if (c == '\n' || (quote == 0 && (c == ',' || c == '=')))
            dots = 0;
        if (c == '.' && quote == 0 && ++dots > 1000)
            throw InputError::inFile(name, line, "the key has too many parts");
    }
}

bool hasRowsButNoKeys(const Texts& lines) {
    const auto isKey = [](const std::string& line) { return line.find('=') != std::string::npos; };
    const auto isRow = [](const std::string& line) {
        return !trimmed(line).starts_with('#') && std::ranges::any_of(line, isDigit);
    };
    return std::ranges::none_of(lines, isKey) && std::ranges::count_if(lines, isRow) > 1;
}

void collectLeaves(const toml::node& node, const Texts& path, Leaves& leaves) {
    const auto descend = [&](const toml::node& child, std::string_view key) {
        Texts longer = path;
        longer.emplace_back(key);
        collectLeaves(child, longer, leaves);
    };
    if (const auto* const table = node.as_table())
        for (const auto& [key, child] : *table)
            descend(child, key.str());
    else if (node.is_array_of_tables())
        for (std::size_t place = 0; const toml::node& child : *node.as_array())
            descend(child, std::to_string(place++));
    else
        leaves[path] = valueOf(node);
}

} // namespace

Leaves leavesOf(std::string_view text) {
    Leaves leaves;
    try {
        collectLeaves(toml::parse(text), {}, leaves);
    } catch (const toml::parse_error& error) {
        throw InputError(std::string(error.description()));
    }
    return leaves;
}

void ExperimentFile::locate(InputError& error) const {
    auto found = lines.find(error.field());
    if (found == lines.end())
        found = lines.find({error.field().section, error.field().run, ""});
    error.atPlace(name, found == lines.end() ? 0 : found->second);
}

ExperimentFile parseExperiment(std::string_view text, const std::string& name,
                               const std::filesystem::path& folder, Checking checking) {
    refuseEndlessKeys(text, name);
    ExperimentFile file{.experiment = {.folder = folder}, .name = name};
    try {
        Reader(file).read(toml::parse(text));
        checkExperiment(file.experiment, checking);
        within({Section::View}, [&] { checkViewSettings(file.experiment.view); });
    } catch (const toml::parse_error& error) {
        throw InputError::inFile(name, error.source().begin.line,
                                 "not valid TOML at column " + std::to_string(error.source().begin.column) +
                                     ": " + std::string(error.description()));
    } catch (InputError& error) {
        file.locate(error);
        throw;
    }
    file.experiment.origin.text = std::make_shared<std::string>(text);
    for (const RunTable& run : file.experiment.runs)
        file.experiment.origin.runs.push_back(run.id);
    return file;
}

ExperimentFile readExperiment(const std::filesystem::path& path, Checking checking) {
    const auto refuseAsData = [&path] {
        throw InputError::inFile(
            path.string(), 0,
            "is a data file, not an experiment; name it as \"file\" under [objective] in one");
    };
    BytesPointer bytes = decompressed(ByteSource::open(path));
    if (inFileNamed(path.string(), [&] { return containerOf(bytes->peek(magicLength)); }) != Container::Text)
        refuseAsData();
    LineReader lines(std::move(bytes), path.string(), Task::unwatched());
    if (const FileFormat format = formatOf(lines.head());
        format == FileFormat::Table ? hasRowsButNoKeys(lines.head()) : format != FileFormat::Experiment)
        refuseAsData();
    std::string text;
    while (const auto line = lines.next()) {
        text.append(*line).append("\n");
        if (text.size() > largestFile)
            lines.fail("an experiment may be at most " + bytesText(largestFile));
    }
    return parseExperiment(text, lines.name(), path.parent_path(), checking);
}

} // namespace stepscope
