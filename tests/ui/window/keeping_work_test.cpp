#include "core/storage/experiment_file.h"
#include "tests/support/core_support.h"
#include "tests/support/window_driver.h"
#include "ui/export/exporter.h"
#include "ui/support/atomic_file.h"
#include "ui/window/banner.h"
#include "ui/window/file_controller.h"
#include "ui/window/file_follower.h"

#include <QMessageBox>
#include <QPushButton>
#include <QSignalSpy>

using namespace stepscope;
using namespace stepscope::test;
using namespace stepscope::ui;

namespace {

std::string huberOfDimension(int dimension) {
    return "iterations = 9\n[objective]\nkind = 'huber'\ndimension = " + std::to_string(dimension) +
           "\n[[run]]\nmethod = 'nag-c'\n[view]\nexport.dpi = 30\nguarantee.n = 3\n";
}

double dimensionIn(const WindowDriver& driver) {
    return driver.experiment().objective.number("dimension");
}

void awaitDiskAlert(const WindowDriver& driver, const QString& words) {
    driver.waitUntil([&] { return driver.window().parts().diskAlert->text().contains(words); });
}

} // namespace

class KeepingWorkTest : public QObject {
    Q_OBJECT

private slots:
    void init() { useFreshProfile(); }

    void aChangeOnDiskIsReloadedAsOneUndoStep() {
        const Scratch scratch;
        const WindowDriver driver(scratch.write("e.toml", huberOfDimension(2)));
        driver.choose("view", "roots", &driver.pane(1));
        // Replaced, as most editors do it, and then written in place.
        writeAtomically(scratch.path("e.toml"), huberOfDimension(3));
        driver.waitUntil([&] { return dimensionIn(driver) == 3; });
        scratch.write("e.toml", "[objective]\nkind = ");
        awaitDiskAlert(driver, "cannot be read");
        scratch.write("e.toml", huberOfDimension(4));
        driver.waitUntil([&] { return dimensionIn(driver) == 4; });
        QVERIFY(!driver.window().isWindowModified() && driver.window().parts().diskAlert->isHidden());
        QCOMPARE(driver.experiment().view.texts("panes").at(1), "roots");
        driver.press(Qt::Key_Z, Qt::ControlModifier);
        QCOMPARE(dimensionIn(driver), 3.0);
        QVERIFY(driver.window().isWindowModified());
    }

    void followingGoesOnWhenAFolderOrALinkTargetIsMadeAgain() {
        QSKIP_ON_WINDOWS("MinGW's standard library cannot make symbolic links.");
        namespace fs = std::filesystem;
        for (const char* const opened : {"a/b/e.toml", "link.toml", "folder/e.toml"}) {
            const Scratch scratch;
            fs::create_directories(scratch.path("a/b"));
            scratch.write("a/b/e.toml", huberOfDimension(2));
            fs::create_symlink("a/b/e.toml", scratch.path("link.toml"));
            fs::create_directory_symlink("a/b", scratch.path("folder"));
            const WindowDriver driver(scratch.path(opened));
            const std::vector<std::function<void()>> removals{
                [&] { fs::remove(scratch.path("a/b/e.toml")); }, [&] { fs::remove_all(scratch.path("a")); },
                [&] { fs::rename(scratch.path("a"), scratch.path("old")); }};
            for (int dimension = 3; const auto& remove : removals) {
                QSignalSpy looked(&driver.window().parts().files->follower(), &FileFollower::looked);
                remove();
                QVERIFY(looked.wait(60'000));
                fs::create_directories(scratch.path("a/b"));
                scratch.write("a/b/e.toml", huberOfDimension(dimension));
                driver.waitUntil([&] { return dimensionIn(driver) == dimension; });
                ++dimension;
            }
        }
    }

    void withUnsavedEditsTheUserChooses() {
        const Scratch scratch;
        const WindowDriver driver(scratch.write("e.toml", huberOfDimension(2)));
        driver.type("dimension", "7");
        scratch.write("e.toml", huberOfDimension(3));
        awaitDiskAlert(driver, "unsaved edits");
        QCOMPARE(dimensionIn(driver), 7.0);
        driver.click("reload");
        QCOMPARE(dimensionIn(driver), 3.0);
        driver.press(Qt::Key_Z, Qt::ControlModifier);
        scratch.write("e.toml", huberOfDimension(4));
        awaitDiskAlert(driver, "unsaved edits");
        driver.click("keep");
        driver.press(Qt::Key_S, Qt::ControlModifier);
        driver.settle();
        QCOMPARE(readExperiment(scratch.path("e.toml")).experiment.objective.number("dimension"), 7.0);
    }

    void savingNeverOverwritesAnotherProgramsChangeUnasked() {
        const Scratch scratch;
        WindowDriver crashing(scratch.write("e.toml", huberOfDimension(2)));
        crashing.type("dimension", "7");
        crashing.settle();
        crashing.destroy();
        scratch.write("e.toml", huberOfDimension(3));

        const WindowDriver driver;
        driver.click("restore");
        for (const auto answer : {QMessageBox::Cancel, QMessageBox::Discard}) {
            driver.press(Qt::Key_S, Qt::ControlModifier);
            driver.settle();
            QCOMPARE(contentsOf(scratch.path("e.toml")), huberOfDimension(3));
            driver.answerQuestion(answer);
        }
        QVERIFY_CONTAINS(contentsOf(scratch.path("e.toml")), "dimension = 7");
    }

    void quittingWaitsForAnExportIfAsked() {
        const Scratch scratch;
        const WindowDriver driver(scratch.write("e.toml", huberOfDimension(2)));
        driver.window().parts().exporter->exportAll(scratch.folder(), true, true);
        driver.window().close();
        QVERIFY(driver.window().isVisible());
        driver.answerQuestion(QMessageBox::Ok);
        QVERIFY(!driver.window().isVisible());
        for (const ViewKind& view : viewCatalogue())
            QCOMPARE(contentsOf(scratch.path("figures/" + view.key + ".pdf")).empty(), view.key == "search");
    }
};

STEPSCOPE_TEST(KeepingWorkTest)
#include "keeping_work_test.moc"
