#include "ui/jobs/study_runner.h"

#include "core/data/data_source.h"
#include "core/view/constants_text.h"

#include <algorithm>

namespace stepscope::ui {
namespace {

bool hasSameNumbers(const Experiment& a, const Experiment& b) {
    const Texts prose{"title", "description"};
    return a.objective == b.objective && a.dataPath() == b.dataPath() &&
           a.study.without(prose) == b.study.without(prose) &&
           std::ranges::equal(a.runs, b.runs, {}, numericalSettings, numericalSettings);
}

} // namespace

StudyRunner::StudyRunner(Document& document, JobRunner& jobs)
    : document_(document), jobs_(jobs), data_(std::make_shared<DataSource>()),
      prepare_(jobs, [this] { return preparation(); }, [this](const Failure& failure) { fail(failure); }) {
    // Quick runs end within this, so plots go straight from the old curves to the new without an empty frame.
    settle_.setSingleShot(true);
    settle_.setInterval(25);
    connect(&settle_, &QTimer::timeout, this, &StudyRunner::announce);
    tick_.setInterval(50);
    connect(&tick_, &QTimer::timeout, this, [this] {
        if (state() == State::Running && !settle_.isActive())
            emit progressed();
        emit statusChanged();
    });
    connect(this, &StudyRunner::statusChanged, this, [this] {
        if (state() == State::Idle || state() == State::Paused)
            tick_.stop();
        else if (!tick_.isActive())
            tick_.start();
    });
    connect(&prepare_, &LatestJob::busyChanged, this, &StudyRunner::statusChanged);
    connect(&document, &Document::changed, this, &StudyRunner::follow);
    connect(&document, &Document::replaced, this, &StudyRunner::startOver);
    prepare_.restart();
}

StudyRunner::State StudyRunner::state() const {
    if (prepare_.busy())
        return State::Preparing;
    if (!executions_.empty())
        return paused_ ? State::Paused : State::Running;
    return factsJob_.active() ? State::Preparing : State::Idle;
}

Progress StudyRunner::progress() const {
    if (prepare_.busy())
        return prepare_.progress();
    if (executions_.empty())
        return factsJob_.progress();
    for (const auto& [group, job] : executions_)
        if (group.front()->status().phase == Run::Phase::Searching)
            return job.progress();
    return {"Running", study_.fractionDone()};
}

bool StudyRunner::outdated() const {
    return !study_.problem || !hasSameNumbers(document_.experiment(), study_.experiment);
}

void StudyRunner::startOver() {
    // Plots of another experiment are not "last good" ones.
    executions_.clear();
    factsJob_ = {};
    if (study_.problem)
        former_ = std::exchange(study_, {});
    failure_.reset();
    facts_ = {};
    paused_ = false;
    prepare_.cancel();
    prepare_.restart();
    announce();
}

void StudyRunner::follow() {
    const Experiment& experiment = document_.experiment();
    if (!outdated()) {
        // Nothing to compute: names, colours or the view have changed, or an edit was taken back.
        if (prepare_.busy() && !hasSameNumbers(experiment, requested_)) {
            prepare_.cancel();
            setPaused(paused_);
        }
        if (!hasSameNumbers(experiment, requested_))
            failure_.reset();
        requested_ = experiment;
        study_.experiment = experiment;
        announce();
        return;
    }
    const bool sameRequest = hasSameNumbers(experiment, requested_);
    if (!sameRequest && live_) {
        prepare_.restart();
    } else if (!sameRequest) {
        requested_ = experiment;
        failure_.reset();
        try {
            checkExperiment(experiment);
        } catch (const InputError&) {
            failure_ = currentFailure();
        }
    }
    // The last good plots can still be looked round.
    if (study_.problem && study_.experiment.view != experiment.view && (sameRequest || !live_)) {
        study_.experiment.view = experiment.view;
        announce();
    }
    emit statusChanged();
}

Work StudyRunner::preparation() {
    requested_ = document_.experiment();
    Study previous = study_;
    for (RunPointer& run : previous.runs)
        if (std::ranges::count(rerun_, run) > 0)
            run = nullptr;
    // Runs on an objective that is being replaced should not slow down the loading of the next.
    if (requested_.objective != study_.experiment.objective)
        for (Execution& execution : executions_)
            execution.job.setPaused(true);
    return [this, experiment = requested_, previous, data = data_](const JobContext& context) -> Reply {
        context.task.report("Preparing");
        // Moved out on arrival, so that the reply never holds the last reference to any data.
        return
            [this, study = std::make_shared<Study>(prepareStudy(experiment, *data, context.task, previous))] {
                adopt(std::move(*study));
            };
    };
}

void StudyRunner::adopt(Study study) {
    const bool newProblem = study.problem != study_.problem;
    if (hasSameNumbers(document_.experiment(), study.experiment))
        study.experiment = document_.experiment();
    else
        study.experiment.view = document_.experiment().view;
    auto garbage = std::make_shared<Study>(std::exchange(study_, std::move(study)));
    failure_.reset();
    rerun_.clear();

    const auto wanted = [this](const RunPointer& run) { return std::ranges::count(study_.runs, run) > 0; };
    for (const RunPointer& run : garbage->runs)
        if (!wanted(run))
            run->abandon();
    executions_.remove_if(
        [&wanted](const Execution& execution) { return std::ranges::none_of(execution.group, wanted); });
    jobs_.discard(std::move(garbage));
    if (former_.problem)
        jobs_.discard(std::make_shared<Study>(std::exchange(former_, {})));
    if (newProblem || (!factsComplete_ && !factsJob_.active()))
        startFacts();
    startRuns();
    setPaused(false);
    if (executions_.empty())
        announce();
    else if (!settle_.isActive())
        settle_.start();
}

void StudyRunner::startFacts() {
    factsComplete_ = false;
    const auto show = [this](Facts facts, bool complete) -> Reply {
        return [this, facts = std::move(facts), complete] {
            facts_ = facts;
            factsComplete_ = complete;
            if (complete && !settle_.isActive())
                emit progressed();
            emit statusChanged();
        };
    };
    factsJob_ = jobs_.start(
        [show, problem = study_.problem](const JobContext& context) {
            const Task& task = context.task;
            Facts facts{"", problem->traits().notices};
            const bool slow = problem->work() > 1e5;
            if (slow)
                context.post(show({"Computing L…", facts.notices}, false));
            facts.summary = curvatureText(*problem, task) + ",  ";
            facts.notices = problem->notices(task);
            if (problem->minimumIfKnown() == nullptr && problem->work() > 1e4)
                context.post(show({facts.summary + "f* …", facts.notices}, false));
            facts.summary += minimumText(*problem, task);
            return show(facts, true);
        },
        [this](const Failure& failure) { fail(failure); }, JobRunner::Priority::Background);
}

void StudyRunner::startRuns() {
    for (const RunGroup& group : claimRuns(study_)) {
        const auto work = [this, group, problem = study_.problem](const JobContext& context) -> Reply {
            executeGroup(*problem, group, context.task);
            return [this] { executionEnded(); };
        };
        const auto failed = [this](const Failure& failure) {
            executionEnded();
            fail(failure);
        };
        executions_.push_back({group, jobs_.start(work, failed, JobRunner::Priority::Background)});
    }
}

void StudyRunner::executionEnded() {
    executions_.remove_if([](const Execution& execution) { return !execution.job.active(); });
    if (!executions_.empty())
        return;
    if (settle_.isActive())
        announce();
    else
        emit progressed();
    emit statusChanged();
}

void StudyRunner::announce() {
    settle_.stop();
    emit studyChanged();
    emit statusChanged();
}

void StudyRunner::fail(const Failure& failure) {
    if (!failure.message.empty())
        failure_ = failure;
    setPaused(paused_);
}

void StudyRunner::setPaused(bool paused) {
    paused_ = paused;
    for (Execution& execution : executions_)
        execution.job.setPaused(paused);
    emit statusChanged();
}

void StudyRunner::run() {
    if (state() == State::Paused && !outdated()) {
        setPaused(false);
        return;
    }
    rerun_.clear();
    std::ranges::copy_if(study_.runs, std::back_inserter(rerun_),
                         [](const RunPointer& run) { return run->status().ending == Ending::Cancelled; });
    if (rerun_.empty() && !outdated())
        rerun_ = study_.runs;
    prepare_.restart();
}

void StudyRunner::pause() {
    setPaused(state() == State::Running);
    emit progressed();
}

void StudyRunner::stop() {
    prepare_.cancel();
    rerun_.clear();
    factsJob_.stop();
    for (Execution& execution : executions_)
        execution.job.stop();
    setPaused(false);
}

void StudyRunner::setLive(bool live) {
    live_ = live;
    if (live && outdated())
        prepare_.restart();
    emit statusChanged();
}

} // namespace stepscope::ui
