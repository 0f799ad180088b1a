#include "ui/study/live_study.h"

#include "core/data/data_source.h"
#include "core/view/view_settings.h"

#include <algorithm>

namespace stepscope::ui {
namespace {

std::string numbersOf(const Experiment& experiment) {
    std::string text = experiment.study.without({"title", "description"}).fingerprint() + "|" +
                       experiment.objective.fingerprint() + "|" + experiment.dataPath().string();
    for (const Settings& run : experiment.runs)
        text += "|" + numericalSettings(run).fingerprint();
    return text;
}

} // namespace

LiveStudy::LiveStudy(Document& document, JobRunner& jobs)
    : document_(document), jobs_(jobs), data_(std::make_shared<DataSource>()),
      prepare_(
          jobs, [this] { return preparation(); },
          [this](const Failure& failure) {
              if (sync_ == Sync::Preparing)
                  enter(Sync::Refused, failure);
          }),
      facts_(jobs), runs_(jobs) {
    connect(&timer_, &QTimer::timeout, this, [this] {
        if (settling())
            announce();
        else if (state() == State::Running)
            emit progressed();
        reportStatus();
    });
    connect(&runs_, &RunJobs::finished, this, [this] {
        if (settling())
            announce();
        else
            emit progressed();
        reportStatus();
    });
    connect(&runs_, &RunJobs::onlyRepeatsLeft, this, [this] {
        if (settling())
            announce();
    });
    connect(&facts_, &ProblemFacts::changed, this, [this] {
        if (facts_.state() == ProblemFacts::State::Complete && !settling())
            emit progressed();
        reportStatus();
    });
    connect(&runs_, &RunJobs::failed, this, &LiveStudy::noteFailure);
    connect(&facts_, &ProblemFacts::failed, this, &LiveStudy::noteFailure);
    connect(&document, &Document::changed, this, &LiveStudy::follow);
    connect(&document, &Document::replaced, this, [this] {
        // A yes to Python code is for one experiment, and ends when another is opened, or the same one again.
        data_->code().revoke();
        startOver();
    });
    startOver();
}

LiveStudy::~LiveStudy() {
    // The jobs are waited for next, and one of them may be waiting for code that hangs.
    data_->code().close();
}

LiveStudy::State LiveStudy::state() const {
    if (sync_ == Sync::Preparing)
        return State::Preparing;
    if (runs_.state() != RunJobs::State::Idle)
        return runs_.state() == RunJobs::State::Paused ? State::Paused : State::Running;
    return facts_.state() == ProblemFacts::State::Underway ? State::Preparing : State::Idle;
}

Progress LiveStudy::progress() const {
    if (sync_ == Sync::Preparing)
        return prepare_.progress();
    if (runs_.state() == RunJobs::State::Idle)
        return facts_.progress();
    return runs_.searchProgress().value_or(Progress{"Running", study_.fractionDone()});
}

void LiveStudy::startOver() {
    // The plots of another experiment must not stand in while this one loads.
    runs_.follow({});
    if (study_.problem) {
        formerProblem_ = study_.problem;
        jobs_.discard(std::make_shared<Study>(std::exchange(study_, {})));
    }
    facts_.clear();
    failure_.reset();
    studyNumbers_.clear();
    documentNumbers_ = numbersOf(document_.experiment());
    prepare_.cancel();
    prepare();
    announce();
}

void LiveStudy::follow() {
    // Nor may those of another problem stand under a file's name.
    if (const std::string file = document_.experiment().objective.text("file");
        study_.problem && !file.empty() && file != study_.experiment.objective.text("file")) {
        startOver();
        return;
    }
    const std::string numbers = numbersOf(document_.experiment());
    const bool renumbered = std::exchange(documentNumbers_, numbers) != numbers;
    if (renumbered && !outdated()) {
        // The edit that the study did not show has been taken back.
        prepare_.cancel();
        enter(Sync::Current);
    } else if (renumbered && live_) {
        // The study that is on its way will be looked at as the document then says.
        prepare();
        return;
    } else if (renumbered && sync_ != Sync::Preparing) {
        hold();
    }
    if (!study_.problem)
        return;
    lookAsTheDocumentDoes();
    announce();
}

void LiveStudy::prepare() {
    // The last error stays on show until there is a new result, or it would flicker during a drag.
    enter(Sync::Preparing, failure_);
    prepare_.restart();
}

void LiveStudy::hold() {
    try {
        checkExperiment(document_.experiment());
        enter(Sync::Held);
    } catch (const InputError&) {
        enter(Sync::Refused, currentFailure());
    }
}

Work LiveStudy::preparation() {
    const Experiment& experiment = document_.experiment();
    Study previous = study_;
    for (RecordPointer& run : previous.runs)
        if (std::ranges::count(rerun_, run) > 0)
            run = nullptr;
    if (experiment.objective != study_.experiment.objective && runs_.state() == RunJobs::State::Running)
        runs_.setState(RunJobs::State::Suspended);
    return [this, experiment, previous, data = data_](const JobContext& context) -> Reply {
        context.task.report("Preparing");
        // Moved out on arrival, so that the reply never holds the last reference to any data.
        return
            [this, study = std::make_shared<Study>(prepareStudy(experiment, *data, context.task, previous))] {
                adopt(std::move(*study));
            };
    };
}

void LiveStudy::adopt(Study study) {
    const bool newProblem = study.problem != study_.problem;
    // The next run of a drag will probably fail too, and then a view that went ahead would flicker.
    const bool hadFailure = std::ranges::any_of(
        study_.runs, [](const RecordPointer& run) { return hasFailed(run->status().ending); });
    auto garbage = std::make_shared<std::pair<Study, std::shared_ptr<const Problem>>>(
        std::exchange(study_, std::move(study)), std::move(formerProblem_));
    studyNumbers_ = numbersOf(study_.experiment);
    lookAsTheDocumentDoes();
    rerun_.clear();
    if (newProblem || facts_.state() == ProblemFacts::State::Missing)
        facts_.start(study_.problem);
    runs_.follow(study_);
    jobs_.discard(std::move(garbage));
    if (runs_.state() != RunJobs::State::Idle)
        setPace(Pace::Settling);
    // During a drag the document is already further on.
    enter(outdated() ? Sync::Preparing : Sync::Current);
    if (outdated() && live_)
        prepare();
    else if (outdated())
        hold();
    if (runs_.state() == RunJobs::State::Idle)
        announce();
    else if (!hadFailure && !newProblem)
        emit runsStarted();
}

void LiveStudy::lookAsTheDocumentDoes() {
    const Experiment& experiment = document_.experiment();
    if (!outdated()) {
        study_.experiment = experiment;
        return;
    }
    // The selected run may have another place among the study's runs. If it is not there, the selection
    // stays.
    const std::size_t selected = study_.experiment.placeOf(experiment.runs[document_.selectedRun()].id)
                                     .value_or(selectedRunOf(study_.experiment));
    study_.experiment.view = experiment.view;
    study_.experiment.view.set("selected", static_cast<double>(selected + 1));
}

void LiveStudy::enter(Sync sync, std::optional<Failure> failure) {
    sync_ = sync;
    failure_ = std::move(failure);
    if (sync != Sync::Preparing && runs_.state() == RunJobs::State::Suspended)
        runs_.setState(RunJobs::State::Running);
    reportStatus();
}

void LiveStudy::noteFailure(const Failure& failure) {
    if (!failure.message.empty())
        failure_ = failure;
    reportStatus();
}

void LiveStudy::announce() {
    if (settling())
        setPace(Pace::Still);
    emit studyChanged();
    reportStatus();
}

void LiveStudy::setPace(Pace pace) {
    if (std::exchange(pace_, pace) == pace)
        return;
    // Quick runs end while it settles, so plots go straight from the old curves to the new without an empty
    // frame.
    if (pace == Pace::Still)
        timer_.stop();
    else
        timer_.start(pace == Pace::Settling ? 25 : 50);
}

void LiveStudy::reportStatus() {
    if (!settling())
        setPace(state() == State::Idle || state() == State::Paused ? Pace::Still : Pace::Ticking);
    emit statusChanged();
}

void LiveStudy::run() {
    emit runRequested();
    if (state() == State::Paused && !outdated()) {
        pause();
        return;
    }
    rerun_.clear();
    std::ranges::copy_if(study_.runs, std::back_inserter(rerun_),
                         [](const RecordPointer& run) { return run->status().ending == Ending::Cancelled; });
    if (rerun_.empty() && !outdated())
        rerun_ = study_.runs;
    prepare();
}

void LiveStudy::pause() {
    if (sync_ != Sync::Preparing)
        runs_.setState(state() == State::Running ? RunJobs::State::Paused : RunJobs::State::Running);
    reportStatus();
    emit progressed();
}

void LiveStudy::stop() {
    data_->code().interrupt();
    prepare_.cancel();
    rerun_.clear();
    facts_.stop();
    runs_.stop();
    if (sync_ == Sync::Preparing)
        enter(outdated() ? Sync::Held : Sync::Current);
    reportStatus();
}

void LiveStudy::setLive(bool live) {
    live_ = live;
    if (live && outdated())
        prepare();
    reportStatus();
}

} // namespace stepscope::ui
