#include "tests/support/core_support.h"
#include "tests/support/window_driver.h"
#include "ui/window/banner.h"

#include <QApplication>
#include <QClipboard>
#include <QFileSystemWatcher>
#include <QMimeData>
#include <QSignalSpy>

using namespace stepscope;
using namespace stepscope::test;
using namespace stepscope::ui;

namespace {

/// f(x) = factor·‖x‖²/2. Each start of the file adds a letter to the file "starts".
std::string pythonSquare(int factor, const std::string& inGradient = "pass") {
    return "import numpy as np, time\nopen('starts', 'a').write('s')\nx0 = np.array([1.0, 2.0])\nc = " +
           std::to_string(factor) + "\ndef f(x):\n    return c * x @ x / 2\ndef grad(x):\n    " + inGradient +
           "\n    return c * x\n";
}

std::string pythonExperiment(const std::string& file) {
    return "iterations = 5\n[objective]\nkind = 'python'\nfile = '" + file +
           "'\n[[run]]\nmethod = 'gradient-descent'\na = 0.5\n";
}

std::size_t pythonStarts(const std::filesystem::path& experiment) {
    std::error_code missing;
    const std::size_t size = std::filesystem::file_size(experiment.parent_path() / "starts", missing);
    return missing ? 0 : size;
}

double valueAtIteration(const WindowDriver& driver, std::size_t n) {
    if (driver.study().runs.empty() || driver.study().runs[0]->trace().rows().size <= n)
        return notANumber;
    return driver.study().runs[0]->trace().rows().value[n];
}

void allowTheCode(const WindowDriver& driver) {
    driver.click("allowCode");
    driver.settle();
}

} // namespace

class PythonTest : public QObject {
    Q_OBJECT

private slots:
    void init() {
        QSKIP_WITHOUT_PYTHON();
        useFreshProfile();
    }

    void nothingRunsBeforeTheYesAndAnEditStartsNothingAgain() {
        const Scratch scratch;
        scratch.write("mine.py", pythonSquare(1));
        const auto path = scratch.write("e.toml", pythonExperiment("mine.py"));
        const WindowDriver driver(path);
        QVERIFY(driver.find<Banner>("codeAlert").text().contains("mine.py"));
        driver.press(Qt::Key_F5);
        driver.settle();
        QCOMPARE(pythonStarts(path), 0U);
        allowTheCode(driver);
        QCOMPARE(valueAtIteration(driver, 1), 2.5 / 4);
        driver.type("a", "0.75");
        driver.settle();
        QCOMPARE(valueAtIteration(driver, 1), 2.5 / 16);
        QCOMPARE(pythonStarts(path), 1U);
    }

    void savingTheCodeRunsItAgainAndAFaultLosesNothing() {
        const Scratch scratch;
        scratch.write("mine.py", pythonSquare(1));
        const WindowDriver driver(scratch.write("e.toml", pythonExperiment("mine.py")));
        allowTheCode(driver);
        driver.type("a", "0.25");
        scratch.write("mine.py", pythonSquare(1, "raise KeyError('mine')"));
        driver.waitUntil([&] { return driver.workspace().studies.failure().has_value(); });
        QVERIFY_CONTAINS(driver.workspace().studies.failure().value().message, "line 8: KeyError");
        scratch.write("mine.py", pythonSquare(2));
        driver.waitUntil([&] { return valueAtIteration(driver, 1) == 5.0 / 4; });
    }

    void theYesEndsWhenTheExperimentOnDiskChanges() {
        const Scratch scratch;
        scratch.write("mine.py", pythonSquare(1));
        scratch.write("other.py", pythonSquare(2));
        const auto path = scratch.write("e.toml", pythonExperiment("mine.py"));
        const WindowDriver driver(path);
        allowTheCode(driver);
        scratch.write("e.toml", pythonExperiment("other.py"));
        driver.waitUntil([&] { return driver.experiment().objective.is("file", "other.py"); });
        driver.settle();
        QVERIFY(driver.find<Banner>("codeAlert").text().contains("other.py"));
        QCOMPARE(pythonStarts(path), 1U);
    }

    void aDroppedFileIsNotRun() {
        const Scratch scratch;
        const auto code = scratch.write("mine.py", pythonSquare(1));
        const WindowDriver driver;
        for (const auto& path : {scratch.write("e.toml", pythonExperiment("mine.py")), code}) {
            QMimeData mime;
            mime.setUrls({QUrl::fromLocalFile(QString::fromStdString(path))});
            QDragEnterEvent enter({9, 9}, Qt::CopyAction, &mime, Qt::LeftButton, {});
            QDropEvent drop({9, 9}, Qt::CopyAction, &mime, Qt::LeftButton, {});
            QApplication::sendEvent(&driver.window(), &enter);
            QApplication::sendEvent(&driver.window(), &drop);
            driver.settle();
            QVERIFY(driver.find<Banner>("codeAlert").text().contains("mine.py"));
            QCOMPARE(pythonStarts(code), 0U);
        }
        allowTheCode(driver);
        QCOMPARE(valueAtIteration(driver, 0), 2.5);
    }

    void aRecoveredExperimentAsksAgain() {
        const Scratch scratch;
        scratch.write("mine.py", pythonSquare(1));
        const auto path = scratch.write("e.toml", pythonExperiment("mine.py"));
        WindowDriver crashed(path);
        allowTheCode(crashed);
        crashed.type("a", "0.25");
        crashed.settle();
        crashed.destroy();
        const WindowDriver driver;
        driver.click("restore");
        driver.settle();
        QVERIFY(driver.find<Banner>("codeAlert").text().contains("mine.py"));
        QCOMPARE(pythonStarts(path), 1U);
    }

    void stopEndsACallThatHangs() {
        const Scratch scratch;
        // The call hangs only at the first iterate, and only once.
        scratch.write("mine.py",
                      pythonSquare(1, "if x[0] == 0.25 and open('starts').read() == 's': "
                                      "time.sleep(0.3); open('hangs', 'w').write('h'); time.sleep(999)"));
        const auto hangs = scratch.write("hangs", "");
        const WindowDriver driver(scratch.write("e.toml", pythonExperiment("mine.py")));
        const QFileSystemWatcher watcher({QString::fromStdString(hangs)});
        QSignalSpy hanging(&watcher, &QFileSystemWatcher::fileChanged);
        driver.click("allowCode");
        QVERIFY(hanging.wait(60'000));
        driver.press(Qt::Key_Escape);
        driver.settle();
        QVERIFY(driver.workspace().studies.state() == LiveStudy::State::Idle);
        driver.press(Qt::Key_F5);
        driver.settle();
        QCOMPARE(valueAtIteration(driver, 5), 2.5 / 1024);
    }

    void aMethodIsCopiedAsNumpy() {
        const WindowDriver driver;
        driver.pick("editMethod", "copyNumpy");
        QVERIFY(QApplication::clipboard()->text().contains("def points(grad, x0, iterations"));
    }
};

STEPSCOPE_TEST(PythonTest)
#include "python_test.moc"
