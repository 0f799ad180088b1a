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
    for (const QFileInfo& page : QDir(sourcePath("resources/docs")).entryInfoList({"*.md"}))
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

/// Runs it, and builds the figure of each of its panes. Returns what went wrong.
std::string problemWith(const Study& study) {
    executeStudy(study, Task::unwatched());
    for (const std::string& view : panesOf(study.experiment.view))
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

    void everyLinkAndExampleItNamesExists() {
        for (const QString& page : pages()) {
            for (const auto& link :
                 QRegularExpression(R"(\]\((?!http)([^)#]+)(#[^)]*)?\))").globalMatch(textOf(page)))
                QVERIFY2(QFileInfo(page).dir().exists(link.captured(1)), qPrintable(page + link.captured()));
            for (const auto& name : QRegularExpression("example:([a-z][a-z0-9-]*)").globalMatch(textOf(page)))
                QVERIFY(!exampleText(name.captured(1).toStdString()).empty());
        }
    }

    void everyKeyAndViewIsDocumented() {
        const QString manual = wholeManual();
        Parameters all = studyParameters() + exportParameters() + labelParameters();
        for (const MethodKind& method : methodCatalogue())
            all = all + runParameters({{"method", method.key}}) + Parameters{{.key = method.key}};
        for (const ScheduleKind& schedule : scheduleCatalogue())
            all = all + schedule.parameters + Parameters{{.key = schedule.key}};
        for (const ObjectiveKind& kind : objectiveCatalogue())
            all = all + objectiveParameters({{"kind", kind.key}}) + Parameters{{.key = kind.key}};
        for (const ViewKind& view : viewCatalogue()) {
            all = all + view.options + Parameters{{.key = view.key}};
            // F1 finds a view by this heading.
            QVERIFY2(manual.contains(QString::fromStdString("\n## " + view.label + "\n")),
                     view.label.c_str());
        }
        for (const Parameter& parameter : all)
            QVERIFY2(manual.contains(QString::fromStdString("`" + parameter.key + "`")),
                     parameter.key.c_str());
    }
};

STEPSCOPE_TEST(ManualTest)
#include "manual_test.moc"
