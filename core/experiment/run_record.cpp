#include "core/experiment/run_record.h"

#include "core/experiment/later_limits.h"
#include "core/experiment/rule_notices.h"
#include "core/method/capabilities.h"
#include "core/solver/repeats.h"
#include "core/solver/runnable.h"
#include "core/solver/sampling.h"

namespace stepscope {
namespace {

std::atomic<std::size_t> recordsMade = 0;

/// Throws an input error for a bad row. Returns why a valid run cannot be run, or nothing.
std::string checkRun(const Plan& plan, const Problem& problem, const SolverOptions& options,
                     const Task& task) {
    if (std::string broken = brokenLaterLimit(plan.settings()); !broken.empty())
        return broken;
    if (plan.typed())
        checkRows(plan.method(), options.iterations, task);
    const std::string reason = whyNotRun(plan.method(), problem.objective(), options.sampling);
    return reason.empty() && plan.underTerm() ? whyNoProximalForm(plan.method(), options.iterations, task)
                                              : reason;
}

} // namespace

RunRecord::RunRecord(const Settings& settings, const SolverOptions& options, const Problem& problem,
                     const Task& task)
    : serial_(++recordsMade), settings_(numericalSettings(settings)), options_(options),
      plan_(std::make_shared<Plan>(settings, problem, Purpose{options.iterations}, task)),
      whyLeftOut_(checkRun(*plan_, problem, options, task)),
      termWarning_(leftOut() ? "" : warningUnderTerm(*plan_, problem, options.iterations, task)),
      ruleNotices_(plan_->isTypedRule() ? noticesOnRule(settings_, &problem) : Texts()),
      searches_(plan_->options().searches && !leftOut()),
      trace_(leftOut() ? 0 : options.iterations, problem.dimension(),
             recordingStride(problem.objective(), options.sampling), problem.term() != nullptr,
             usesCalculus(plan_->method())) {
    if (leftOut()) {
        status_.phase = Phase::Ended;
        claimed_ = true;
    }
}

std::shared_ptr<const Plan> RunRecord::plan() const {
    const std::lock_guard lock(mutex_);
    return plan_;
}

RunRecord::Status RunRecord::status() const {
    const std::lock_guard lock(mutex_);
    return status_;
}

SearchResult RunRecord::searchResult() const {
    const std::lock_guard lock(mutex_);
    return searchResult_;
}

bool RunRecord::searchWasStopped() const {
    return searches_ && status().phase == Phase::Ended && !searched_;
}

void RunRecord::setStatus(const Status& status) {
    const std::lock_guard lock(mutex_);
    status_ = status;
    ++revision_;
}

std::string RunRecord::statusText() const {
    const auto [phase, ending, cause] = status();
    const Trace::Rows rows = trace_.rows();
    const std::size_t done = std::max<std::size_t>(rows.size, 1) - 1;
    if (leftOut())
        return "left out, because " + whyLeftOut_;
    if (searchWasStopped())
        return "stopped while searching for a";
    if (ending == Ending::Undefined)
        return "ended after " + countText(done, "iteration") + ", because " + cause;
    if (ending)
        return endingText(*ending) + " after " + countText(done, "iteration") +
               (cause.empty() || rows.means != nullptr ? "" : ", because " + cause) +
               (rows.means == nullptr ? ""
                                      : ", with " + countText(rows.means->diverged) + " of " +
                                            countText(rows.means->draws, "repeat") + " diverged");
    if (phase == Phase::Running)
        return "at iteration " + countText(done);
    return phase == Phase::Searching ? "searching for a" : "waiting to start";
}

void RunRecord::search(const Problem& problem, const Task& task) {
    if (!searches() || status().phase != Phase::Waiting)
        return;
    setStatus({Phase::Searching});
    const auto initial = plan();
    const auto scored = [&](const SearchResult& result) {
        const double scale = result.best.value_or(result.candidates.front().scale);
        std::shared_ptr<const Plan> best = plan();
        if (scale != best->method().scale())
            best = std::make_shared<Plan>(*initial, scale);
        const std::lock_guard lock(mutex_);
        searchResult_ = result;
        plan_ = best;
        ++revision_;
    };
    searchScale(problem.objective(), problem.start(),
                {initial->method(), initial->restart(), options_, initial->searchRange(), scored}, task);
    task.throwIfCancelled();
    searched_ = true;
}

Runner RunRecord::runner(const Plan& plan) {
    setStatus({Phase::Running});
    const auto record = [this](const Sample& sample) {
        trace_.append(sample);
        return !abandoned_.load(std::memory_order_relaxed);
    };
    const auto ended = [this](const Summary& summary) {
        trace_.keepPoint(summary.iterations, summary.point);
        if (options_.sampling.repeats > 1 && summary.ending != Ending::Cancelled &&
            summary.ending != Ending::Undefined)
            firstEnding_ = summary.ending;
        else
            setStatus({Phase::Ended, summary.ending, status().cause});
    };
    return {&plan.method(), plan.restart(), record, ended};
}

void RunRecord::explainEnding(const std::string& cause) {
    const std::lock_guard lock(mutex_);
    status_.cause = cause;
}

void RunRecord::repeat(const Problem& problem, const Task& task) {
    if (!firstEnding_)
        return;
    const auto kept = plan();
    setStatus({Phase::Ended, repeatRun(
                                 problem.objective(), problem.start(), {&kept->method(), kept->restart()},
                                 options_, trace_, *firstEnding_, [this] { ++revision_; }, task)});
}

void RunRecord::markStopped() {
    if (status().phase != Phase::Ended)
        setStatus({Phase::Ended, Ending::Cancelled});
}

} // namespace stepscope
