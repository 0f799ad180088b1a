#include "core/io/stream/byte_source.h"
#include "core/io/stream/encoding.h"
#include "core/platform/files.h"
#include "core/platform/output_file.h"
#include "core/storage/experiment_file.h"
#include "tests/support/core_support.h"

#include <QThread>

#include <array>
#include <atomic>
#include <thread>

using namespace stepscope;
using namespace stepscope::test;

class SystemTest : public QObject {
    Q_OBJECT

private slots:
    void aFileIsReadBeyondFourGigabytes() {
        const Scratch scratch;
        const qint64 place = (qint64{1} << 32U) + 5;
        QFile file(scratch.path("large").c_str());
        QVERIFY(file.open(QIODevice::WriteOnly) && file.seek(place) && file.write("end") == 3);
        file.close();
        const BytesPointer bytes = ByteSource::open(scratch.path("large"));
        QVERIFY(bytes->skip(place, Task::unwatched()));
        QCOMPARE(std::string(bytes->peek(10)), "end");
    }

    void aFileThatAnotherProgramHoldsIsReplacedOrLeftWhole() {
        const Scratch scratch;
        const std::string path = scratch.write("table.csv", "old");
        QFile held(path.c_str());
        QVERIFY(held.open(QIODevice::ReadOnly));
        std::string message;
        try {
            platform::OutputFile output(path);
            output.write("new");
            output.commit();
        } catch (const std::runtime_error& error) {
            message = error.what();
        }
        QCOMPARE(message,
                 onWindows
                     ? path + ": cannot be written: another program has it open; close it there and try again"
                     : "");
        QCOMPARE(contentsOf(path), onWindows ? "old" : "new");
        QCOMPARE(std::distance(std::filesystem::directory_iterator(scratch.folder()), {}), 1);
    }

    void changesWithinOneSecondAreToldApart() {
        const Scratch scratch;
        QFile file(scratch.write("f", "x").c_str());
        std::vector<std::int64_t> times;
        for (const qint64 milliseconds : {100, 300}) {
            QVERIFY(file.open(QIODevice::ReadWrite));
            QVERIFY(file.setFileTime(QDateTime::fromMSecsSinceEpoch(1'700'000'000'000 + milliseconds),
                                     QFile::FileModificationTime));
            file.close();
            times.push_back(platform::timeOfChange(scratch.path("f")));
        }
        QVERIFY(times[0] < times[1]);
    }

    void savedPathsAreRelativeAndHaveForwardSlashes() {
        const Scratch scratch;
        std::filesystem::create_directories(scratch.path("data/new"));
        Experiment experiment =
            readExperiment(
                scratch.write("e.toml",
                              "[objective]\nkind = 'logistic'\nfile = 'old.csv'\n[[run]]\nmethod = 'nsm'"))
                .experiment;
        experiment.objective.set(
            "file",
            std::filesystem::path(scratch.write("data/new/rows.csv", "1,2")).make_preferred().string());
        QVERIFY_CONTAINS(experimentText(experiment, experiment.folder), "file = \"data/new/rows.csv\"");
    }

    void threadsOfBothKindsEndTogetherWithTheirVariablesIntact() {
        static std::atomic<int> intact = 0;
        struct Witness {
            std::array<int, 4> numbers{1, 2, 3, 4};
            ~Witness() {
                // This would take the variable's memory, if that had been freed already.
                const std::vector<std::vector<int>> others(64, std::vector<int>(7, -1));
                intact += numbers == std::array{1, 2, 3, 4} ? 1 : 0;
            }
        };
        const auto work = [] { [[maybe_unused]] thread_local Witness witness; };
        for (int turn = 0; turn < 200; ++turn) {
            const std::unique_ptr<QThread> other(QThread::create([] {}));
            if (onWindows)
                other->start();
            std::thread(work).join();
            other->wait();
        }
        QCOMPARE(intact.load(), 200);
    }

    void wideTextIsDecodedAcrossPieces() {
        using namespace std::string_literals;
        // "a", U+1D465 as a pair of units, half a pair alone, and "é".
        const std::string bytes = "a\0\x35\xD8\x65\xDC\x35\xD8\xE9\0"s;
        for (std::size_t cut = 0; cut <= bytes.size(); ++cut) {
            WideDecoder decoder({2, false});
            const std::string head = decoder.decode(bytes.substr(0, cut));
            QCOMPARE(head + decoder.decode(bytes.substr(cut)), "a\U0001D465\uFFFDé");
            QVERIFY(!decoder.insideCharacter());
        }
        QCOMPARE(WideDecoder({4, true}).decode("\0\x01\xD4\x65"s), "\U0001D465");
        QCOMPARE(fromWindows1252("\x80\x96\x9F\xE9"), "€–Ÿé");
        QCOMPARE(toWindows1252("€–Ÿé").value_or(""), "\x80\x96\x9F\xE9");
        QVERIFY(!toWindows1252("数"));
    }
};

STEPSCOPE_TEST(SystemTest)
#include "system_test.moc"
