#include "core/data/data_source.h"
#include "core/view/view_settings.h"
#include "tests/support/core_support.h"
#include "ui/document/examples.h"

#include <QDir>
#include <QRegularExpression>

using namespace stepscope;
using namespace stepscope::test;
using namespace stepscope::ui;

namespace {

QStringList pages() {
    QStringList paths{QString::fromStdString(sourcePath("README.md"))};
    for (const QFileInfo& page : QDir(sourcePath("resources/docs").c_str()).entryInfoList({"*.md"}))
        paths.append(page.filePath());
    return paths;
}

QString textOf(const QString& path) {
    return QString::fromStdString(contentsOf(path.toStdString()));
}

QString wholeManual() {
    QString text;
    for (const QString& page : pages())
        text += textOf(page);
    return text;
}

QString pageText(const std::string& name) {
    return textOf(QString::fromStdString(sourcePath("resources/docs/" + name)));
}

QString named(const std::string& key) {
    return QString::fromStdString("`" + key + "`");
}

/// Up to the next heading of its level. Throws if there is none.
QString sectionOf(const QString& page, const QString& heading) {
    const qsizetype start = page.indexOf("\n## " + heading + "\n");
    if (start < 0)
        throw std::runtime_error("no section " + heading.toStdString());
    return page.mid(start + 1).section("\n## ", 0, 0);
}

/// The first row of a table whose first cell has `name`. Throws if there is none.
QString rowOf(const QString& text, const QString& name) {
    for (const QString& line : text.split('\n'))
        if (line.startsWith('|') && line.section('|', 1, 1).contains(name))
            return line;
    throw std::runtime_error("no row for " + name.toStdString());
}

std::string missingFrom(const QString& text, const Parameters& parameters) {
    std::string missing;
    for (const Parameter& parameter : parameters)
        if (!text.contains(named(parameter.key)))
            missing += " " + parameter.key;
    return missing;
}

/// Runs it, and builds the figure of each of its panes. Returns what went wrong.
std::string problemWith(Study study) {
    study.experiment.view.set("guarantee.n", 6.0);
    study.experiment.view.set("trade-off.n", 1.0);
    executeStudy(study, Task::unwatched());
    for (const std::string& view : Navigation(study.experiment.view).panes)
        if (const std::string obstacle = view == methodCardKey ? "" : figureOf(study, view).obstacle;
            !obstacle.empty())
            return view + ": " + obstacle;
    return {};
}

} // namespace

class ManualTest : public QObject {
    Q_OBJECT

private slots:
    void everyQuickExampleRuns_data() {
        QTest::addColumn<QString>("name");
        for (const Example& example : examples())
            QTest::newRow(example.name.c_str()) << QString::fromStdString(example.name);
        QCOMPARE(QDir(":/examples").entryList({"*.toml"}).size(), static_cast<qsizetype>(examples().size()));
    }

    void everyQuickExampleRuns() {
        QFETCH(const QString, name);
        const Experiment experiment = loadExperiment("example:" + name.toStdString()).experiment;
        QVERIFY(experiment.study.has("title"));
        QCOMPARE(QString::fromStdString(experiment.study.text("description"))
                     .count(QRegularExpression("[.?]( |$)")),
                 2);
        // The others need gigabytes, or the user's own download.
        if (experiment.objective.has("file") || experiment.objective.valueOr("rows", 0.0) > 10'000)
            return;
        DataSource data;
        QCOMPARE(problemWith(prepareStudy(experiment, data, Task::unwatched())), "");
    }

    void everySnippetRuns() {
        const Scratch scratch;
        scratch.write("penguins.csv", "species,bill_length_mm,body_mass_g,sex\nAdelie,39,3700,male\nGentoo,"
                                      "47,5000,female\nAdelie,38,3400,female\nChinstrap,49,3800,male\n");
        int snippets = 0;
        for (const auto& match :
             QRegularExpression("```toml\n(.*?)```", QRegularExpression::DotMatchesEverythingOption)
                 .globalMatch(wholeManual())) {
            QCOMPARE(problemWith(studyOf(match.captured(1).toStdString(), scratch.folder())), "");
            ++snippets;
        }
        QVERIFY(snippets >= 4);
    }

    void theManualStaysShort() { QVERIFY(wholeManual().simplified().count(' ') < 17'000); }

    void everyLinkAndExampleItNamesExists() {
        for (const QString& page : pages()) {
            for (const auto& link :
                 QRegularExpression(R"(\]\((?!http)([^)#]+)(#[^)]*)?\))").globalMatch(textOf(page)))
                QVERIFY2(QFileInfo(page).dir().exists(link.captured(1)), qPrintable(page + link.captured()));
            for (const auto& name : QRegularExpression("example:([a-z][a-z0-9-]*)").globalMatch(textOf(page)))
                QVERIFY(!exampleText(name.captured(1).toStdString()).empty());
        }
    }

    void everyKeyIsDocumentedWhereItBelongs() {
        const QString methods = pageText("methods.md");
        const QString files = pageText("files.md");
        QCOMPARE(missingFrom(rowOf(files, "top"), studyParameters()), "");
        QCOMPARE(missingFrom(pageText("figures.md"),
                             exportParameters() + labelParameters() + parametersOf<AnimationOptions>()),
                 "");
        QCOMPARE(missingFrom(rowOf(files, "`[[run]]`"), runParameters({{"method", "gradient-descent"}})), "");
        // Typed methods and objectives have a section of their own.
        const QString typed = sectionOf(methods, "Typed formulas");
        for (const MethodKind& kind : methodCatalogue())
            QCOMPARE(missingFrom(
                         rowOf(sectionOf(methods, "Methods") + sectionOf(pageText("rules.md"), "The library"),
                               named(kind.key)) +
                             (kind.typed ? typed : ""),
                         kind.parameters),
                     "");
        for (const ScheduleKind& kind : scheduleCatalogue())
            QCOMPARE(missingFrom(rowOf(sectionOf(methods, "Schedules"), named(kind.key)) +
                                     (kind.key == "formula" ? typed : ""),
                                 kind.parameters),
                     "");
        const QString objectives = sectionOf(methods, "Objectives");
        QCOMPARE(missingFrom(objectives, problemParameters()), "");
        for (const ObjectiveKind& kind : objectiveCatalogue()) {
            const QString row = rowOf(objectives, named(kind.key));
            QCOMPARE(
                missingFrom(row + (row.contains("`file`") ? sectionOf(files, "Data") : ""), kind.parameters),
                "");
        }
    }

    void everyViewHasASectionWithItsOptionsAndTheirValues() {
        for (const ViewKind& view : viewCatalogue()) {
            // F1 finds a view by this heading.
            const QString section = sectionOf(pageText("views.md"), QString::fromStdString(view.label));
            Parameters words = view.options + Parameters{{.key = view.key}};
            for (const Parameter& option : view.options)
                for (const Choice& choice : option.choices)
                    words.push_back({.key = choice.key});
            QCOMPARE(view.key + missingFrom(section, words), view.key);
        }
    }
};

STEPSCOPE_TEST(ManualTest)
#include "manual_test.moc"
