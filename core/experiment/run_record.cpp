#include "core/experiment/run_record.h"

namespace stepscope {
namespace {

std::atomic<std::size_t> recordsMade = 0;

} // namespace

RunRecord::RunRecord(const Settings& settings, const SolverOptions& options, const Problem& problem,
                     const Task& task)
    : serial_(++recordsMade), settings_(numericalSettings(settings)), options_(options),
      plan_(std::make_shared<Plan>(settings, problem, Purpose{options.iterations}, task)),
      implicit_(plan_->method().implicit()), searches_(plan_->options().searches && !implicit_),
      trace_(implicit_ ? 0 : options.iterations, problem.dimension()) {
    if (plan_->typed())
        checkRows(plan_->method(), options.iterations, task);
    if (implicit_) {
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
    const auto [phase, ending] = status();
    const std::size_t done = std::max<std::size_t>(trace_.rows().size, 1) - 1;
    if (implicit_)
        return "implicit, so it is analysed but not run";
    if (searchWasStopped())
        return "stopped while searching for a";
    if (ending)
        return endingText(*ending) + " after " + countText(done, "iteration");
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
        setStatus({Phase::Ended, summary.ending});
    };
    return {&plan.method(), plan.restart(), record, ended};
}

void RunRecord::markStopped() {
    if (status().phase != Phase::Ended)
        setStatus({Phase::Ended, Ending::Cancelled});
}

} // namespace stepscope
