#include "tests/support/core_support.h"

#include "core/data/data_source.h"
#include "core/storage/experiment_file.h"

#include <fstream>
#include <sstream>

namespace stepscope::test {

std::string describeMiss(double actual, double expected) {
    return "got " + exactText(actual) + ", expected " + exactText(expected);
}

Study studyOf(const std::string& toml, const std::filesystem::path& folder) {
    const ExperimentFile file = parseExperiment(toml, "test.toml", folder);
    DataSource data;
    try {
        return prepareStudy(file.experiment, data, Task::unwatched());
    } catch (InputError& error) {
        file.locate(error);
        throw;
    }
}

Study finishedStudyOf(const std::string& toml, const std::filesystem::path& folder) {
    Study study = studyOf(toml, folder);
    executeStudy(study, Task::unwatched());
    return study;
}

std::shared_ptr<const Problem> problemOf(const std::string& keys, const std::filesystem::path& folder) {
    return studyOf("iterations = 1\n[objective]\n" + keys + "\n[[run]]\nmethod = 'nsm'\na = 1", folder)
        .problem;
}

Method methodOf(const Settings& run) {
    static const auto problem = problemOf("kind = 'spectrum'\neigenvalues = [0.01, 1]");
    checkSettings(runParameters(run), run);
    return Plan(run, *problem).method();
}

Vector valuesOf(const RunRecord& run) {
    const Trace::Rows rows = run.trace().rows();
    return {rows.value, rows.value + rows.size};
}

Figure figureOf(const Study& study, const std::string& view, bool interactive) {
    return buildFigure({study, view, 400, 300, interactive}, Task::unwatched());
}

const Series& seriesNamed(const Figure& figure, std::string_view name) {
    const auto found = std::ranges::find(figure.series, name, &Series::name);
    if (found == figure.series.end())
        throw std::runtime_error("no series called " + std::string(name) + ". " + figure.obstacle);
    return *found;
}

InputError errorOf(const std::function<void()>& work) {
    try {
        work();
    } catch (const InputError& error) {
        return error;
    }
    return InputError("(nothing was thrown)");
}

std::string Scratch::write(const std::string& name, std::string_view bytes) const {
    std::ofstream(std::filesystem::path(path(name)), std::ios::binary) << bytes;
    return path(name);
}

std::string contentsOf(const std::filesystem::path& path) {
    std::ostringstream text;
    text << std::ifstream(path, std::ios::binary).rdbuf();
    return text.str();
}

std::string sourcePath(const std::string& relative) {
    return qEnvironmentVariable("STEPSCOPE_SOURCE_DIR").toStdString() + "/" + relative;
}

std::vector<Texts> csvRows(const std::string& text) {
    std::vector<Texts> rows;
    for (const QString& line : QString::fromStdString(text).split('\n', Qt::SkipEmptyParts)) {
        Texts& cells = rows.emplace_back();
        for (const QString& cell : line.split(','))
            cells.push_back(cell.toStdString());
    }
    return rows;
}

} // namespace stepscope::test

namespace QTest {

template <>
char* toString(const std::string& text) {
    return qstrdup(text.c_str());
}
template <>
char* toString(const stepscope::Vector& values) { // NOLINT(readability-inconsistent-*)
    return toString(stepscope::valueText(values));
}
template <>
char* toString(const stepscope::Texts& texts) {
    return toString(stepscope::valueText(texts));
}

} // namespace QTest
