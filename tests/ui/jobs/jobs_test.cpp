#include "tests/support/core_support.h"
#include "ui/jobs/latest_job.h"

#include <QSignalSpy>

#include <latch>

using namespace stepscope;
using namespace stepscope::test;
using namespace stepscope::ui;

namespace {

bool waitUntilIdle(JobRunner& runner) {
    return runner.idle() || QSignalSpy(&runner, &JobRunner::becameIdle).wait(60'000);
}

} // namespace

class JobsTest : public QObject {
    Q_OBJECT

private slots:
    void workRunsElsewhereAndRepliesHereInOrder() {
        JobRunner runner;
        std::vector<std::thread::id> threads;
        const Job job = runner.start(
            [&](const JobContext& context) -> Reply {
                context.post([&, worker = std::this_thread::get_id()] { threads.push_back(worker); });
                return [&] { threads.push_back(std::this_thread::get_id()); };
            },
            {});
        QVERIFY(waitUntilIdle(runner));
        QVERIFY(threads.size() == 2 && threads[0] != std::this_thread::get_id() &&
                threads[1] == std::this_thread::get_id());
    }

    void noExceptionEscapesAWorker() {
        JobRunner runner;
        Texts messages;
        for (const auto& thrown : {std::make_exception_ptr(InputError("key", "cause")),
                                   std::make_exception_ptr(std::bad_alloc()), std::make_exception_ptr(42)}) {
            const Job job =
                runner.start([thrown](const JobContext&) -> Reply { std::rethrow_exception(thrown); },
                             [&](const Failure& failure) { messages.push_back(failure.message); });
            QVERIFY(waitUntilIdle(runner));
        }
        QCOMPARE(messages, Texts({"key: cause", "there is not enough memory", "an unknown error occurred"}));
    }

    void noExceptionEscapesAReply() {
        JobRunner runner;
        Texts messages;
        Reply failing = [] { throw std::runtime_error("in a reply"); };
        for (const bool partial : {false, true}) {
            const Job job = runner.start(
                [&](const JobContext& context) -> Reply {
                    if (!partial)
                        return failing;
                    context.post(failing);
                    return [&] { messages.emplace_back("carried on"); };
                },
                [&](const Failure& failure) { messages.push_back(failure.message); });
            QVERIFY(waitUntilIdle(runner));
        }
        QCOMPARE(messages, Texts({"in a reply", "in a reply"}));
    }

    void aDroppedJobIsCancelledAndItsLateResultIgnored() {
        JobRunner runner;
        std::latch dropped(1);
        std::atomic<bool> sawCancel = false;
        bool replied = false;
        Job job = runner.start(
            [&](const JobContext& context) -> Reply {
                dropped.wait();
                sawCancel = context.task.cancelled();
                return [&] { replied = true; };
            },
            {});
        job = {};
        dropped.count_down();
        QVERIFY(waitUntilIdle(runner));
        QVERIFY(sawCancel && !replied);
    }

    void requestsFoldIntoTheLatest() {
        JobRunner runner;
        double input = 0;
        Vector results;
        LatestJob latest(runner,
                         [&]() -> Work {
                             return [&, copy = input](const JobContext&) -> Reply {
                                 return [&, copy] { results.push_back(copy); };
                             };
                         },
                         {});
        while (input < 50) {
            ++input;
            latest.refresh();
        }
        QVERIFY(waitUntilIdle(runner));
        QCOMPARE(results, Vector({1, 50}));
    }
};

STEPSCOPE_TEST(JobsTest)
#include "jobs_test.moc"
