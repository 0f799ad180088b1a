#include "ui/document/examples.h"

#include "ui/support/qt_text.h"

#include <QFile>

namespace stepscope::ui {
namespace {

std::string resourceText(const std::string& name) {
    QFile file(":/examples/" + qText(name));
    if (!file.open(QIODevice::ReadOnly))
        throw std::runtime_error("the built-in file " + name + " is missing");
    return file.readAll().toStdString();
}

} // namespace

const std::vector<Example>& examples() {
    static const std::vector<Example> all = [] {
        std::vector<Example> list;
        std::string group;
        bool folded = false;
        // A heading starts with "# ", or with "## " if its group is folded.
        for (const QString& line : qText(resourceText("index.txt")).split('\n', Qt::SkipEmptyParts)) {
            if (line.startsWith('#')) {
                group = line.section(' ', 1).toStdString();
                folded = line.startsWith("##");
                continue;
            }
            const bool inCourse = list.empty() || list.front().group == group;
            list.push_back(
                {group, line.toStdString(), inCourse ? static_cast<int>(list.size()) + 1 : 0, folded});
        }
        return list;
    }();
    return all;
}

const Example* lessonNumbered(int number) {
    const auto found = std::ranges::find(examples(), number, &Example::lesson);
    return number > 0 && found != examples().end() ? &*found : nullptr;
}

std::string exampleText(const std::string& name) {
    Texts names;
    for (const Example& example : examples())
        names.push_back(example.name);
    if (std::ranges::count(names, name) == 0)
        throw InputError("there is no example " + inQuotes(name) + suggestion(name, names));
    return resourceText(name + ".toml");
}

std::optional<std::string> exampleNameIn(std::string_view source) {
    static constexpr std::string_view prefix = "example:";
    return source.starts_with(prefix) ? std::optional(std::string(source.substr(prefix.size())))
                                      : std::nullopt;
}

ExperimentFile loadExperiment(const std::string& source, Checking checking) {
    const auto name = exampleNameIn(source);
    return name ? parseExperiment(exampleText(*name), source, {}, checking)
                : readExperiment(source, checking);
}

} // namespace stepscope::ui
