#include "tests/support/core_support.h"

#include <QFileSystemWatcher>
#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QProcess>
#include <QSignalSpy>

using namespace stepscope;
using namespace stepscope::test;

namespace {

struct Outcome {
    int status;
    std::string out;
    std::string err;
};

/// With no display, and in a locale that writes decimals with a comma.
Outcome stepscopeWith(const QStringList& arguments, const Scratch& folder) {
    QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
    for (const char* const name : {"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"})
        environment.remove(name);
    environment.insert("LOCPATH", environment.value("STEPSCOPE_LOCALES"));
    environment.insert("LC_ALL", "de_DE.UTF-8");
    QProcess process;
    process.setProcessEnvironment(environment);
    process.setWorkingDirectory(folder.folder().c_str());
    process.start(environment.value("STEPSCOPE_PROGRAM"), arguments);
    process.waitForFinished(-1);
    return {process.exitStatus() == QProcess::NormalExit ? process.exitCode() : -1,
            process.readAllStandardOutput().toStdString(), process.readAllStandardError().toStdString()};
}

const std::string squares =
    "iterations = 100\n[objective]\nkind = 'sum-of-squares'\n[[run]]\nmethod = 'nag-c'\n";

} // namespace

class CommandLineTest : public QObject {
    Q_OBJECT

private slots:
    void outputGoesWhereTheSystemWouldPutIt() {
        QSKIP_ON_WINDOWS("It needs a Unix shell, symbolic links, and names that are not Unicode.");
        const Scratch scratch;
        scratch.write("caf\xE9.toml", squares);
        scratch.write("target.csv", "unrelated");
        scratch.write("log", "before\n");
        std::filesystem::create_directories(scratch.path("deep/er"));
        std::filesystem::create_directory_symlink("deep/er", scratch.path("short"));
        std::filesystem::create_symlink("../target.csv", scratch.path("deep/er/link"));
        QProcess shell;
        shell.setWorkingDirectory(scratch.folder().c_str());
        shell.start("sh", {"-ec", R"(go() { "$STEPSCOPE_PROGRAM" run caf*.toml "$@"; }; go --csv short/link
            go --csv /dev/stdout >> log; go --csv $(printf '\377') --points - > points)"});
        QVERIFY(shell.waitForFinished(-1) && shell.exitCode() == 0);
        const std::string csv = contentsOf(scratch.path("deep/target.csv"));
        QVERIFY(csv.starts_with("run,iteration") && contentsOf(scratch.path("\xFF")) == csv);
        QCOMPARE(contentsOf(scratch.path("target.csv")), "unrelated");
        QCOMPARE(contentsOf(scratch.path("log")), "before\n" + csv);
        QVERIFY(contentsOf(scratch.path("points")).starts_with("run,index,x"));
        QVERIFY_CONTAINS(stepscopeWith({"run", "absent.toml", "--csv", "deep"}, scratch).err,
                         "deep: cannot be written");
    }

    void aSignalLeavesNoPartialFile() {
        const Scratch scratch;
        scratch.write("e.toml", squares + "[view.animation]\nframes = 100\npixels = 2000");
        QFileSystemWatcher watcher({scratch.folder().c_str()});
        QProcess process;
        process.setWorkingDirectory(scratch.folder().c_str());
        const auto partialFiles = [&scratch] {
            return QDir(scratch.folder().c_str()).entryInfoList({".stepscope-*"}, QDir::Files | QDir::Hidden);
        };
        connect(&watcher, &QFileSystemWatcher::directoryChanged, &process, [&] {
            // Windows has no signal that a test can send, and there even a killed program must leave nothing.
            if (!partialFiles().empty())
                onWindows ? process.kill() : process.terminate();
        });
        QSignalSpy ended(&process, &QProcess::finished);
        process.start(qEnvironmentVariable("STEPSCOPE_PROGRAM"),
                      {"plot", "e.toml", "--view", "all", "--output", "a.gif"});
        QVERIFY(ended.wait(600'000));
        QCOMPARE(process.exitStatus(), QProcess::CrashExit);
        QVERIFY(partialFiles().empty() && !std::filesystem::exists(scratch.path("a.gif")));
    }

    void noOutputReplacesAnInputOrAnotherOutput() {
        const Scratch scratch;
        const std::string data = "a,y\n1,2\n3,5\n";
        const std::string experiment =
            "[objective]\nkind = 'least-squares'\nfile = 'e.data.csv'\n[[run]]\nmethod = 'nag-c'\n";
        scratch.write("e.data.csv", data);
        scratch.write("e.toml", experiment);
        if (onWindows)
            std::filesystem::create_hard_link(scratch.path("e.data.csv"), scratch.path("link.csv"));
        else
            std::filesystem::create_symlink("e.data.csv", scratch.path("link.csv"));
        std::filesystem::create_hard_link(scratch.path("e.data.csv"), scratch.path("hard.csv"));
        std::filesystem::create_hard_link(scratch.path("e.toml"), scratch.path("hard.toml"));
        const std::map<QString, std::string> refusals{
            {"prove e.toml --function e.toml", "--function: would replace the experiment;"},
            {"worst e.toml --function hard.toml", "--function: would replace the experiment;"},
            {"design e.toml --goal final --output hard.csv", "--output: would replace the experiment's data"},
            {"run e.toml --csv link.csv", "--csv: would replace the experiment's data"},
            {"run e.toml --points ./e.toml", "--points: would replace the experiment;"},
            {"run e.toml --csv o.csv --points ./o.csv", "--points: names the same file as --csv"},
            {"plot e.toml --view roots --output e.data.csv", "--output: would replace"},
            {"worst e.toml --certificate e.toml", "--certificate: would replace"},
            {"run e.data.csv", "is a data file"}};
        for (const auto& [arguments, message] : refusals)
            QVERIFY_CONTAINS(stepscopeWith(arguments.split(' '), scratch).err, message);
        for (int turn = 0; turn < 2; ++turn)
            stepscopeWith({"plot", "e.toml", "--view", "stability", "--output", "e.py"}, scratch);
        QVERIFY_CONTAINS(contentsOf(scratch.path("e.py")), "e.data-2.csv");
        QCOMPARE(contentsOf(scratch.path("e.data.csv")), data);
        QCOMPARE(contentsOf(scratch.path("e.toml")), experiment);
        stepscopeWith(QString("design e.toml --goal quadratic --n 2 --output e.toml").split(' '), scratch);
        QVERIFY(contentsOf(scratch.path("e.toml")).size() > experiment.size());
    }

    void aReplacedFileKeepsItsOwnerAndPermissions() {
        QSKIP_ON_WINDOWS("It sets the owners and permissions of Unix.");
        const Scratch scratch;
        scratch.write("e.toml", squares);
        const std::string path = scratch.write("out.csv", "old");
        using std::filesystem::perms;
        std::filesystem::permissions(path, perms::owner_read);
        for (const perms added : {perms::owner_write, perms::group_read})
            std::filesystem::permissions(path, added, std::filesystem::perm_options::add);
        // Only root can give the file away. For others, the permissions are still checked.
        QProcess::execute("chown", {"-f", "1234:5678", path.c_str()});
        const auto rights = [&path] {
            const QFileInfo file(path.c_str());
            return std::tuple(file.ownerId(), file.groupId(), std::filesystem::status(path).permissions());
        };
        const auto before = rights();
        stepscopeWith({"run", "e.toml", "--csv", "out.csv"}, scratch);
        QVERIFY(contentsOf(path).starts_with("run,") && rights() == before);
    }

    void namesWithSpacesAndChineseCharactersWork() {
        const Scratch scratch;
        std::filesystem::create_directory(scratch.path("数 据"));
        scratch.write("数 据/行.csv", "a,y\n1,2\n3,5\n");
        scratch.write("实 验.toml", "iterations = 1\n[objective]\nkind = 'least-squares'\nfile = '数 "
                                    "据\\行.csv'\n[[run]]\nmethod = 'nag-c'\nname = '方法 μ'\n");
        const QString experiment = QDir::toNativeSeparators(scratch.path("实 验.toml").c_str());
        const Outcome piped = stepscopeWith({"run", experiment}, scratch);
        QVERIFY_CONTAINS(piped.out, "restarted\n方法 μ,0,0,7.25,");
        QCOMPARE(stepscopeWith({"run", experiment, "--csv", "数 据/结 果.csv"}, scratch).status, 0);
        QCOMPARE(contentsOf(scratch.path("数 据/结 果.csv")), piped.out);
        QVERIFY_CONTAINS(stepscopeWith({"run", "无.toml"}, scratch).err, "无.toml: no such file");
    }

    void designAddsItsResultAsTheLastRun() {
        const Scratch scratch;
        scratch.write("e.toml", squares);
        const QStringList common{"design", "e.toml", "--output", "out.toml", "--goal", "convex", "--steps"};
        QVERIFY_CONTAINS(stepscopeWith(common + QStringList{"2", "--n", "31"}, scratch).err,
                         "--n: must be at most 30");
        QCOMPARE(stepscopeWith(common + QStringList{"2", "--n", "5"}, scratch).status, 0);
        const QJsonDocument worst =
            QJsonDocument::fromJson(stepscopeWith({"worst", "out.toml"}, scratch).out.c_str());
        QCOMPARE_NEAR(worst["runs"][1]["upper"].toDouble() * 53.7978, 12, 0.01);
        const Outcome cut =
            stepscopeWith(common + QStringList{"1", "--n", "30", "--seconds", "0.01"}, scratch);
        QVERIFY_CONTAINS(cut.err, "Stopped before it converged");
        QCOMPARE(studyOf(contentsOf(scratch.path("out.toml"))).options().iterations, 30U);
    }

    void runPrintsItsRowsWhateverTheLocale() {
        const Scratch scratch;
        scratch.write("größe.svm", "1.5 1:0.5\n");
        scratch.write("é.toml",
                      "iterations = 1\n[objective]\nkind = 'least-squares'\nfile = 'größe.svm'\nminimum = "
                      "'none'\n[[run]]\nname = 'GD'\nmethod = 'gradient-descent'\na = 0.5");
        const Outcome outcome =
            stepscopeWith({"run", "é.toml", "--points", "x.csv", "--threads", "1"}, scratch);
        QCOMPARE(outcome.status, 0);
        QCOMPARE(outcome.out, "run,iteration,time,f,gap,gradient_norm,restarted\nGD,0,0,1.125,,0.75,0\nGD,1,"
                              "0.5,0.861328125,,0.65625,0\n");
        QVERIFY_CONTAINS(outcome.err, "GD: finished after 1 iteration; a = 0.5");
        QCOMPARE(contentsOf(scratch.path("x.csv")), "run,index,x\nGD,1,0.375\n");
        QCOMPARE(stepscopeWith({"run", "é.toml", "--csv", "out.csv"}, scratch).out, "");
        QCOMPARE(contentsOf(scratch.path("out.csv")), outcome.out);
    }

    void worstPrintsBothBoundsAndWritesWhatShowsThem() {
        const Scratch scratch;
        scratch.write("e.toml", squares + "restart = 'function'\n[[run]]\nmethod = 'nsm'\n");
        const auto worst = [&](const QString& more) {
            return QJsonDocument::fromJson(
                stepscopeWith(("worst e.toml" + more).split(' '), scratch).out.c_str());
        };
        const QJsonDocument plain = worst(" --n 10 --run NSM --function f.toml --certificate y.csv");
        QCOMPARE(plain["L"].toDouble(), 12.0);
        QCOMPARE(plain["m"].toDouble(-1), 0.0);
        QVERIFY(plain["runs"][0]["lower"].isNull() && plain["runs"][0]["upper"].isNull());
        QVERIFY(plain["runs"][0]["reason"].toString().contains("restarts"));
        QCOMPARE_NEAR(plain["runs"][1]["upper"].toDouble() / 12, 0.1265594, 2e-6);
        QCOMPARE_NEAR(plain["runs"][1]["quadratic"].toDouble() / 12, 0.00236051, 1e-8);
        const Study study = finishedStudyOf(contentsOf(scratch.path("f.toml")));
        QCOMPARE_NEAR(valuesOf(*study.runs[1]).at(10), plain["runs"][1]["lower"].toDouble(), 1e-9);
        QVERIFY(contentsOf(scratch.path("y.csv")).starts_with("i,j,weight\n0,1,"));

        const QJsonDocument strong = worst(" --strong --measure distance");
        QCOMPARE(strong["m"].toDouble(), 2.0);
        QCOMPARE(strong["n"].toInt(), 20);
        QCOMPARE(strong["measure"].toString(), "distance");
        QCOMPARE(stepscopeWith({"worst", "e.toml", "--function", "g.toml"}, scratch).status, 2);
    }

    void worstTakesABoundOnTheGapAtTheStart() {
        const Scratch scratch;
        scratch.write("e.toml", "[objective]\nkind = 'sum-of-squares'\n[[run]]\nmethod = 'ogm-g'");
        const QJsonDocument printed = QJsonDocument::fromJson(
            stepscopeWith(
                QString("worst e.toml --n 4 --measure gradient --start gap --function f.toml").split(' '),
                scratch)
                .out.c_str());
        QCOMPARE(printed["start"].toString(), "gap");
        QCOMPARE_NEAR(printed["runs"][0]["upper"].toDouble() / 12, 0.1023357, 2e-6);
        const Study study = finishedStudyOf(contentsOf(scratch.path("f.toml")));
        const Trace::Rows rows = study.runs[0]->trace().rows();
        QCOMPARE_NEAR(rows.value[0], 1, 1e-3);
        QCOMPARE_NEAR(std::pow(rows.gradientNorm[4], 2) / rows.value[0],
                      printed["runs"][0]["lower"].toDouble(), 1e-7);
    }

    void proveWritesAProofOrAFailingExperiment() {
        QSKIP_WITHOUT_PYTHON();
        const Scratch scratch;
        scratch.write("e.toml", squares + "[[run]]\nmethod = 'nsm'\n[[run]]\nmethod = 'adam'");
        const auto prove = [&](const QString& more) {
            return stepscopeWith(("prove e.toml" + more).split(' '), scratch);
        };
        const QJsonDocument plain =
            QJsonDocument::fromJson(prove(" --run NSM --function f.toml").out.c_str());
        QCOMPARE(plain["m"].toDouble(-1), 0.0);
        QVERIFY(plain["runs"][0]["converges"] == "yes" && plain["runs"][0]["power"] == 2 &&
                plain["runs"][0]["rate"].isNull());
        QVERIFY(plain["runs"][0]["measure"] == "gap" && plain["runs"][0]["bound"] == "2*L*R^2/(n + 2)^2" &&
                plain["runs"][1]["bound"].isNull());
        QVERIFY(prove(" --theorem -").out.starts_with("\\documentclass"));
        QVERIFY_CONTAINS(prove(" --run NSM --theorem t.tex").err, "has no theorem");
        QVERIFY(plain["runs"][1]["converges"] == "no" && plain["runs"][1]["witness"] == "two-slopes");
        QVERIFY(plain["runs"][2]["converges"] == "unknown" && plain["runs"][2]["witness"].isNull());
        const Study failing = finishedStudyOf(contentsOf(scratch.path("f.toml")));
        QCOMPARE(failing.experiment.runNames(), Texts({"NSM", "NAG-c", "Adam"}));
        QVERIFY(failing.runs[0]->status().ending == Ending::Diverged);

        const QJsonDocument strong =
            QJsonDocument::fromJson(prove(" --strong --certificate p.py").out.c_str());
        QCOMPARE_NEAR(strong["runs"][0]["rate"].toDouble(), std::sqrt(1 - (2.0 / 12)), 1e-5);
        QCOMPARE(QProcess::execute(pythonProgram(), {scratch.path("p.py").c_str()}), 0);
        QVERIFY_CONTAINS(prove(" --function g.toml").err, "has no counterexample");
        QCOMPARE(prove(" --run NSM --certificate q.py").status, 2);
    }

    void verdictsSayWhatTheyAssume() {
        const Scratch scratch;
        scratch.write("e.toml",
                      "[objective]\nkind = 'formula'\nf = 'sqrt(1+x^2)'\nstart = [3]\n[[run]]\nmethod = "
                      "'rule'\nbefore = 'y = x'\nrule = 'z = y - a*grad(y)'");
        for (const QString command : {"analyze", "worst"}) {
            const Outcome outcome = stepscopeWith({command, "e.toml"}, scratch);
            QVERIFY_CONTAINS(outcome.out, "\"L_is_local\": true");
            QVERIFY_CONTAINS(outcome.err, "L = 0.0316 is only the curvature near the start");
            QVERIFY_CONTAINS(outcome.err, "cannot move");
        }
    }

    void analyzePrintsTheContractsKeys() {
        const Scratch scratch;
        scratch.write("e.toml", squares + "[[run]]\nmethod = 'bdf'\nsteps = 3\n[[run]]\nmethod = "
                                          "'gradient-descent'\nschedule = 'linear'");
        const auto analysis = [&](const QStringList& more) {
            return QJsonDocument::fromJson(
                stepscopeWith(QStringList{"analyze", "e.toml"} + more, scratch).out.c_str());
        };
        const auto expectSubset = [](const QJsonValue& actual, const char* expected) {
            const QJsonObject wanted = QJsonDocument::fromJson(expected).object();
            QVERIFY(!wanted.isEmpty());
            for (const QString& key : wanted.keys())
                QCOMPARE(actual[key], wanted[key]);
        };
        const QJsonDocument plain = analysis({});
        expectSubset(plain["objective"], R"({"dimension": 6, "L": 12.0, "m": 2.0, "minimum": 0.0})");
        expectSubset(
            plain["runs"][0],
            R"({"name": "NAG-c", "a": 0.020833333333333332, "steps": 2, "order": 1, "order_any_grid": 1, "zero_stability": "each-start",
            "absolute_stability": "stable", "real_interval": [-0.3333333333333333, 0], "a_alpha_degrees": 0, "root_modulus": null})");
        expectSubset(plain["runs"][0]["lyapunov"],
                     R"({"r": 2, "holds": true, "failed_condition": null, "failed_at": null})");
        QCOMPARE_NEAR(plain["runs"][0]["worst_case"].toDouble(), 0.00076359, 5e-9);
        expectSubset(plain["runs"][1], R"({"real_interval": [null, 0], "order": 3, "lyapunov": null})");
        expectSubset(plain["runs"][2],
                     R"({"absolute_stability": "no-limit", "real_interval": null, "a_alpha_degrees": null})");
        QCOMPARE_NEAR(analysis({"--mu=-0.2,0.05"})["runs"][0]["root_modulus"].toDouble(), 0.6692096, 5e-8);
        QCOMPARE(analysis({"--mu=-0.125,0", "--n", "9"})["runs"][0]["root_modulus"].toDouble(),
                 std::sqrt(0.375));
    }

    void plotWritesEveryFormat() {
        const Scratch scratch;
        scratch.write("e.toml", squares);
        for (const auto& [name, start] : {std::pair("f.png", "\x89PNG"),
                                          {"f.PDF", "%PDF"},
                                          {"f.svg", "<?xml"},
                                          {"f.csv", "series,curve,re_mu,im_mu\nNAG-c,1,"}}) {
            QCOMPARE(
                stepscopeWith({"plot", "e.toml", "--view", "stability", "--output", name}, scratch).status,
                0);
            QVERIFY2(contentsOf(scratch.path(name)).starts_with(start), name);
        }
        QVERIFY_CONTAINS(contentsOf(scratch.path("f.svg")), ">−0.3</text>");
        // A PDF whose text is only shapes names no font.
        QVERIFY(contentsOf(scratch.path("f.PDF")).find("DejaVu") != std::string::npos);
    }

    void examplesAreListedPrintedAndRun() {
        const Scratch scratch;
        QVERIFY_CONTAINS(stepscopeWith({"examples"}, scratch).out, "\ndefault ");
        scratch.write("copy.toml", stepscopeWith({"examples", "default"}, scratch).out);
        const std::string rows = stepscopeWith({"run", "example:default"}, scratch).out;
        QCOMPARE(csvRows(rows).size(), 3004U);
        QVERIFY(stepscopeWith({"run", "copy.toml"}, scratch).out == rows);
        QCOMPARE(stepscopeWith({"--version"}, scratch).out.substr(0, 10), "stepscope ");
        QVERIFY_CONTAINS(stepscopeWith({"--help"}, scratch).out, "stepscope analyze FILE");
        QVERIFY_CONTAINS(stepscopeWith({"plot", "--help"}, scratch).out, "worst-case");
    }

    void theExitStatusTellsWhoseFaultItIs() {
        const Scratch scratch;
        scratch.write("good.toml", squares);
        scratch.write("diverges.toml", squares + "a = 10");
        scratch.write("negative.toml", squares + "a = -1");
        scratch.write("broken.svm", "1 1:1\n1 2:");
        scratch.write("data.toml",
                      "[objective]\nkind = 'logistic'\nfile = 'broken.svm'\n[[run]]\nmethod = 'nsm'");
        std::vector<std::tuple<QString, int, std::string>> cases{
            {"run diverges.toml", 0, "diverged after"},
            {"run negative.toml", 2, "negative.toml:6: run 1, a: must be greater than 0, but is -1"},
            {"run missing.toml", 2, "missing.toml: no such file"},
            {"run data.toml", 2, "data.toml:3: objective, file: broken.svm:2: "},
            {"run broken.svm", 2, "is a data file"},
            {"run", 2, "needs an experiment file"},
            {"rnu good.toml", 2, "did you mean \"run\"?"},
            {"run good.toml --thread 2", 2, "Unknown option"},
            {"run good.toml --threads 0", 2, "at least 1"},
            {"run example:defualt", 2, "did you mean \"default\"?"},
            {"worst good.toml --n 201", 2, "--n: must be at most 200"},
            {"worst good.toml --measure gaps", 2, "--measure"},
            {"worst good.toml --run NSM", 2, "--run: names no run"},
            {"analyze good.toml --mu=a,b", 2, "two finite numbers"},
            {"plot good.toml --view stabilty --output f.png", 2, "did you mean \"stability\"?"},
            {"plot good.toml --view roots --output f.bmp", 2, "must end in"},
            {"plot good.toml --view search --output f.png", 2, "nothing to show"},
            {"run good.toml --csv nowhere/out.csv", 1, "the folder does not exist"},
            {onWindows ? "run good.toml --csv a?b" : "run good.toml --csv /dev/full", 1,
             "cannot be written"}};
        // Windows always has a display.
        if (!onWindows)
            cases.emplace_back("good.toml", 1, "needs a display");
        for (const auto& [arguments, status, message] : cases) {
            const Outcome outcome = stepscopeWith(arguments.split(' '), scratch);
            QVERIFY_CONTAINS(outcome.err, message);
            QCOMPARE(outcome.status, status);
        }
    }
};

STEPSCOPE_TEST(CommandLineTest)
#include "command_line_test.moc"
