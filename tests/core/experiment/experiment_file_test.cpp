#include "core/experiment/study_csv.h"
#include "core/storage/experiment_file.h"
#include "tests/support/core_support.h"
#include "tests/support/property.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

std::string anyText() {
    const Texts pieces{"a", " ",  "\"", "\\",   "'",    "\n",    "\t",  "#",   "=",
                       "é", "数", "𝑥",  "\x7F", "\x01", "[run]", "1.5", "<b>&"};
    std::string text = "t";
    for (std::size_t length = anyIndex(8); length > 0; --length)
        text += pieces[anyIndex(pieces.size())];
    return text;
}

double anyNumberFor(const Parameter& parameter) {
    const double wild =
        (anyIndex(2) == 0 ? 1 : -1) * std::pow(10.0, anyBetween(-300, 300) / (anyIndex(2) == 0 ? 1 : 15));
    const double number = std::clamp(parameter.excludesLow ? std::abs(wild) : wild, parameter.allowed.low,
                                     parameter.excludesHigh ? std::nextafter(parameter.allowed.high, 0)
                                                            : parameter.allowed.high);
    return parameter.kind == ValueKind::Integer ? std::floor(number) : number;
}

Value anyValueFor(const Parameter& parameter) {
    if (!parameter.choices.empty() && (parameter.kind == ValueKind::Choice || anyIndex(3) == 0))
        return parameter.choices[anyIndex(parameter.choices.size())].key;
    switch (parameter.kind) {
    case ValueKind::Number:
    case ValueKind::Integer:
    case ValueKind::Scale:
        return anyNumberFor(parameter);
    case ValueKind::Flag:
        return anyIndex(2) == 0;
    case ValueKind::NumberList:
        return Vector{anyNumberFor(parameter), anyNumberFor(parameter)};
    case ValueKind::FormulaList:
    case ValueKind::TextList:
        return Texts{anyText(), "2"};
    case ValueKind::Names:
        return Names{{anyText(), anyNumberFor(parameter)}, {"q", -0.0}};
    default:
        return anyText();
    }
}

Settings anyTable(const Parameters& parameters, Settings settings) {
    for (const Parameter& parameter : parameters)
        if (parameter.key != "schedule" && !parameter.key.ends_with("_range") &&
            (parameter.required || anyIndex(2) == 0))
            settings.setIfMissing(parameter.key, anyValueFor(parameter));
    return withoutStrayKeys(parameters, settings);
}

Experiment anyExperiment() {
    Experiment experiment{.study = anyTable(studyParameters(), {})};
    const Settings kind{{"kind", objectiveCatalogue()[anyIndex(objectiveCatalogue().size())].key}};
    experiment.objective = anyTable(objectiveParameters(kind), kind);
    for (std::size_t runs = 1 + anyIndex(3); runs > 0; --runs) {
        const Settings run{{"method", methodCatalogue()[anyIndex(methodCatalogue().size())].key},
                           {"schedule", scheduleCatalogue()[anyIndex(scheduleCatalogue().size())].key}};
        experiment.runs.emplace_back(anyTable(runParameters(run), run));
    }
    const ViewKind& view = viewCatalogue()[anyIndex(viewCatalogue().size())];
    for (const auto& [key, value] : anyTable(view.options, {}))
        experiment.view.set(view.key + "." + key, value);
    return experiment;
}

} // namespace

class ExperimentFileTest : public QObject {
    Q_OBJECT

private slots:
    void savingKeepsCommentsOrderAndSpelling() {
        const std::string text =
            "# top\nformat = 1\n\n[view]\ncursor = 1_0 # here\n\n# first\n[[run]]\na = 1e-1  # small\n"
            "method = 'custom'\nalpha = [\n  -1, # oldest\n]\nbeta = ['c # d']\n[run.parameters]\nc = 1\n\n"
            "# second\n[[run]]\nmethod = 'nsm'\n\n[objective]\n# no more\ndimension = 3\nkind = 'huber'\n# "
            "end\n";
        Experiment experiment = parseExperiment(text, "e", {}).experiment;
        QCOMPARE(experimentText(experiment, {}), text);
        experiment.objective.erase("dimension");
        experiment.study.set("iterations", 5.0);
        experiment.runs[0].set("a", 0.2);
        experiment.runs[0].set("alpha", Vector{-2});
        experiment.runs[0].set("parameters", Names{{"c", 1}, {"d", 2}});
        experiment.runs.insert(experiment.runs.begin() + 1, {{"method", "fista"}});
        QCOMPARE(experimentText(experiment, {}),
                 "# top\nformat = 1\niterations = 5\n\n[view]\ncursor = 1_0 # here\n\n# first\n[[run]]\na = "
                 "0.2  # small\n"
                 "method = 'custom'\n# oldest\nalpha = [-2]\nbeta = ['c # d']\n[run.parameters]\nc = 1\nd = "
                 "2\n\n[[run]]\nmethod = \"fista\"\n\n"
                 "# second\n[[run]]\nmethod = 'nsm'\n\n[objective]\n# no more\nkind = 'huber'\n# end\n");
    }

    void aFileOfInlineTablesStillKeepsItsComments() {
        Experiment experiment =
            parseExperiment("objective = { kind = 'huber' } # why\nrun = [{ method = 'nsm' }]", "e", {})
                .experiment;
        experiment.runs[0].set("a", 0.5);
        const std::string saved = experimentText(experiment, {});
        QVERIFY_CONTAINS(saved, "# why");
        QVERIFY(parseExperiment(saved, "e", {}).experiment == experiment);
    }

    void everyErrorHasItsLineAndCause() {
        const std::string head = "[objective]\nkind = 'hilbert'\n[[run]]\nmethod = 'nag-c'\n";
        const std::map<std::string, std::string> faults{
            {head + "a = -1", "test.toml:5: run 1, a: must be greater than 0, but is -1"},
            {head + "a = nan", "test.toml:5: run 1, a: must be a finite number"},
            {head + "a = '1/m'",
             "test.toml:5: run 1, a: must be a finite number greater than 0, but \"1/m\" is inf with m = 0"},
            {head + "a = '1/(4*K)'", "test.toml:5: run 1, a, column 6: unknown name \"K\""},
            {head + "a = true", "must be a number, a formula in L and m or \"search\", but is true"},
            {head + "restrat = 'none'",
             "test.toml:5: run 1, restrat: unknown key; did you mean \"restart\"?"},
            {head + "restart = 'fuction'", "did you mean \"function\"?"},
            {head + "ratio = 1.1", "run 1, ratio: unknown key"},
            {head + "search_range = [2, 1]", "the least a and then the greatest"},
            {head + "parameters = { φ = 1 }", "test.toml:5: not valid TOML"},
            {head + "a = ½", "test.toml:5: not valid TOML"},
            {head + "[=]", "test.toml:5: not valid TOML"},
            {head + "a = = 1", "test.toml:5: not valid TOML"},
            {head + "[[run]]\nmetod = 'nsm'",
             "test.toml:6: run 2, metod: unknown key; did you mean \"method\"?"},
            {head + "[[run]]\nmethod = 'nagc'", "did you mean \"nag-c\"?"},
            {head + "[[run]]\na = 1", "test.toml:5: run 2, method: is required"},
            {head + "[view.convergence]\ny_scal = 'log'",
             "test.toml:6: view, convergence.y_scal: unknown key; did you mean \"convergence.y_scale\"?"},
            {head + "[view]\nprobe = [1]", "must be two numbers"},
            {"iteratons = 5\n" + head, "test.toml:1: iteratons: unknown key; did you mean \"iterations\"?"},
            {"iterations = 2.5\n" + head, "must be a whole number"},
            {"iterations = 10000001\n" + head, "must be at most 10000000"},
            {"format = 2\nnovelty = 1\n" + head,
             "test.toml:1: format: the file is in format 2, from a newer Stepscope"},
            {"[objective]\nkind = 'hilbert'\n[run]\nmethod = 'nsm'", "in double brackets"},
            {"[objective]\nkind = 'hilbert'", "at least one [[run]]"},
            {"[objective]\nkind = 'huber'\ndimension = 100000001\n[[run]]\nmethod = 'nsm'",
             "test.toml:3: objective, dimension: must be at most 100000000"},
            {"[objective]\nkind = 'huber'\nstart = [1, 2]\n[[run]]\nmethod = 'nsm'",
             "test.toml:3: objective, start: lists 2 numbers, but the dimension is 1"},
            {"[objective]\nkind = 'logistic'\nfile = 'x'\nrows = 5\n[[run]]\nmethod = 'nsm'",
             "rows: cannot be given together with \"file\""},
            {"[objective]\nkind = 'matrix'\nfile = 'gone.mtx'\n[[run]]\nmethod = 'nsm'",
             "test.toml:3: objective, file: gone.mtx: no such file"}};
        for (const auto& [text, message] : faults)
            QVERIFY_CONTAINS(errorOf([&text = text] { studyOf(text); }).what(), message);
    }

    void anyExperimentSurvivesSavingAndOpening() {
        QVERIFY(holds([] {
            const Experiment experiment = anyExperiment();
            const std::string text = experimentText(experiment, {});
            RC_LOG() << text;
            RC_ASSERT(parseExperiment(text, "test.toml", {}).experiment == experiment);
        }));
    }

    void savingElsewhereKeepsTheDataInReach() {
        const Scratch scratch;
        std::filesystem::create_directories(scratch.path("a/b/c"));
        Experiment experiment =
            parseExperiment("[objective]\nkind = 'matrix'\nfile = 'm.mtx'\n[[run]]\nmethod = 'nsm'", "",
                            scratch.folder())
                .experiment;
        QVERIFY_CONTAINS(experimentText(experiment, scratch.path("a")), "file = \"../m.mtx\"");
        QVERIFY_CONTAINS(experimentText(experiment, scratch.path("a/b/c")),
                         "file = \"" + scratch.path("m.mtx"));
    }

    /// What users saved must open, whole, and give the same results for good.
    void formatOneStillOpensAndRuns() {
        const std::string text = contentsOf(sourcePath("tests/data/format-1.toml"));
        const Study study = finishedStudyOf(text, sourcePath("tests/data"));
        QCOMPARE(experimentText(study.experiment, study.experiment.folder), text);
        std::string csv;
        writeTraces(study, [&csv](std::string_view part) { csv += part; }, Task::unwatched());
        const auto rows = csvRows(csv);
        const auto expected = csvRows(contentsOf(sourcePath("tests/data/format-1.csv")));
        QCOMPARE(rows.size(), expected.size());
        for (std::size_t row = 0; row < rows.size(); ++row) {
            for (std::size_t column = 0; column < expected[row].size(); ++column) {
                const std::string& cell = expected[row][column];
                if (const auto number = parseNumber(cell))
                    QCOMPARE_NEAR(parseNumber(rows[row].at(column)).value_or(notANumber), *number,
                                  1e-13 + 1e-10 * std::abs(*number));
                else
                    QCOMPARE(rows[row].at(column), cell);
            }
        }
    }
};

STEPSCOPE_TEST(ExperimentFileTest)
#include "experiment_file_test.moc"
