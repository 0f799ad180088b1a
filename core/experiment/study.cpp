#include "core/experiment/study.h"

#include "core/base/parallel.h"
#include "core/data/data_source.h"
#include "core/experiment/followers.h"
#include "core/method/capabilities.h"
#include "core/method/flow/flow.h"
#include "core/method/rule/rule_method.h"
#include "core/objective/composite.h"
#include "core/solver/repeats.h"
#include "core/solver/sampling.h"

#include <algorithm>

namespace stepscope {
namespace {

/// What has to be allocated before the runs can start.
struct Demand {
    std::size_t dimension = 0;
    std::size_t iterations = 0;
    std::size_t traces = 0;
    double vectors = 0;

    /// A run holds the points and gradients of its steps, and a share of a pass over the data.
    void addRunners(std::size_t count, std::size_t steps) {
        vectors += static_cast<double>(count * (2 * std::max<std::size_t>(steps, 2) + 3));
    }
};

/// Refuses what cannot fit before any of it is allocated.
void requireMemoryFor(const Experiment& experiment, const Demand& demand) {
    const double state = 8 * static_cast<double>(demand.dimension) * (demand.vectors + 3);
    const double traces =
        static_cast<double>(demand.traces) * Trace::bytesFor(demand.iterations, demand.dimension);
    Field culprit{Section::Objective, 0,
                  experiment.dataPath().empty() ? objectiveKindOf(experiment.objective).sizeKey : "file"};
    if (demand.iterations > demand.dimension)
        culprit = {Section::Study, 0, "iterations"};
    within(culprit, [&] {
        requireMemory(state + traces, "recording " + countText(experiment.runs.size(), "run") + " of " +
                                          countText(demand.iterations, "iteration") + " in dimension " +
                                          countText(demand.dimension));
    });
}

/// The least that any runs need. Their methods may add to it once they are known.
void requireMemoryForTraces(const Experiment& experiment, std::size_t runs, std::size_t iterations,
                            std::size_t dimension) {
    Demand demand{dimension, iterations, runs};
    demand.addRunners(runs, 1);
    requireMemoryFor(experiment, demand);
}

void requireMemoryToRun(const Study& study) {
    Demand demand{study.problem->dimension(), study.options().iterations};
    std::size_t searchSteps = 0;
    double repeats = 0;
    for (const RecordPointer& run : study.runs) {
        if (run->status().phase != RunRecord::Phase::Waiting)
            continue;
        const auto plan = run->plan();
        const auto& execution = capabilitiesOf(plan->method()).run;
        const std::size_t steps = std::max(plan->method().steps(), execution ? execution->vectors / 2 : 0);
        demand.addRunners(1, steps + (plan->underTerm() ? 2 : 0) + (run->options().sampling.noisy() ? 1 : 0));
        repeats += bytesForRepeats(run->options(), run->trace().rows().stride);
        searchSteps = std::max(searchSteps, run->searches() ? steps : 0);
    }
    // A search runs eight more candidates beside its own.
    if (searchSteps > 0)
        demand.addRunners(8, searchSteps);
    requireMemoryFor(study.experiment, demand);
    within({Section::Study, 0, "repeats"}, [&] {
        requireMemory(repeats, "keeping every repeat of " + countText(demand.iterations, "iteration"));
    });
}

void requireFiniteStart(const Problem& problem, const Task& task) {
    const Settings descent{{"method", "gradient-descent"}, {"a", 1.0}};
    // On a costly problem the first run finds out soon enough.
    const Composite* const composite = compositeOf(problem.objective());
    if (problem.work() < 1e7)
        solve(composite != nullptr ? composite->smooth() : problem.objective(), problem.start(),
              {&Plan(descent, problem, task).method()}, {.iterations = 0}, task);
}

std::shared_ptr<const Problem> makeProblem(const Experiment& experiment, std::size_t iterations,
                                           DataSource& data, const Task& task) {
    const Settings settings = withDefaults(objectiveParameters(experiment.objective), experiment.objective);
    const ObjectiveKind& kind = objectiveKindOf(settings);
    if (const double size = settings.valueOr(kind.sizeKey, 0.0); size > 0)
        requireMemoryForTraces(experiment, experiment.runs.size(), iterations,
                               static_cast<std::size_t>(size));
    return within({Section::Objective}, [&] {
        auto objective = kind.make({settings, experiment.dataPath(), data, task, experiment.dataPath("rhs")});
        requireMemoryForTraces(experiment, experiment.runs.size(), iterations, objective->dimension());
        auto problem = std::make_shared<const Problem>(std::move(objective), settings);
        requireFiniteStart(*problem, task);
        return problem;
    });
}

RecordPointer findRun(const std::vector<RecordPointer>& runs, const Settings& settings,
                      const SolverOptions& options) {
    const auto found = std::ranges::find_if(runs, [&](const RecordPointer& run) {
        return run && run->settings() == settings && run->options() == options;
    });
    return found == runs.end() ? nullptr : *found;
}

SolverOptions optionsOfRun(const Study& study, std::size_t run) {
    const Settings& keys = study.experiment.runs[run];
    SolverOptions options = study.options();
    options.sampling =
        within({keys.has("batch") ? Section::Run : Section::Study, keys.has("batch") ? run : 0}, [&] {
            return effectiveSampling(samplingFrom(keys, samplingFrom(study.experiment.study)),
                                     study.problem->objective());
        });
    return options;
}

} // namespace

bool Study::hasNoise() const {
    return std::ranges::any_of(runs,
                               [](const RecordPointer& run) { return run->options().sampling.noisy(); });
}

SolverOptions Study::options() const {
    const Settings settings = withDefaults(studyParameters(), experiment.study);
    return {settings.count("iterations"), settings.number("tolerance")};
}

RecordPointer Study::recordOf(RunId id) const {
    const auto place = experiment.placeOf(id);
    return place && *place < runs.size() ? runs[*place] : nullptr;
}

double Study::fractionDone() const {
    double done = 0;
    for (const RecordPointer& run : runs)
        done += run->status().phase == RunRecord::Phase::Ended
                    ? 1
                    : static_cast<double>(run->trace().rows().size) /
                          static_cast<double>(run->options().iterations + 1);
    return done / static_cast<double>(runs.size());
}

Texts Study::readings() const {
    const Texts names = experiment.runNames();
    Texts sentences;
    for (std::size_t i = 0; i < runs.size(); ++i)
        if (const auto read = rules::translationOf(runs[i]->settings()))
            sentences.push_back(names[i] + ": " + joined(read->facts, " "));
        else if (runs[i]->settings().has("equation"))
            for (const std::string& fact : flows::equationOf(runs[i]->settings()).facts)
                sentences.push_back(names[i] + ": " + fact);
    return sentences;
}

Texts Study::runNotices() const {
    const Texts names = experiment.runNames();
    Texts notices;
    if (const std::string batch =
            problem ? largeBatchNotice(samplingFrom(experiment.study), problem->objective()) : "";
        !batch.empty())
        notices.push_back(batch);
    for (std::size_t i = 0; i < runs.size(); ++i) {
        const auto plan = runs[i]->plan();
        if (const std::string batch =
                largeBatchNotice(samplingFrom(runs[i]->settings()), problem->objective());
            !batch.empty())
            notices.push_back(names[i] + ": " + batch);
        if (runs[i]->leftOut())
            notices.push_back(names[i] + " is left out, because " + runs[i]->whyLeftOut() + ".");
        if (!canMove(plan->method(), options().iterations))
            notices.push_back(names[i] + " cannot move: on the " + plan->options().schedule->key +
                              " schedule, every gradient has weight zero.");
        if (const std::string unused = unusedScheduleText(*plan); !unused.empty())
            notices.push_back(names[i] + ": " + unused + ".");
        for (const std::string& notice : runs[i]->ruleNotices())
            notices.push_back(names[i] + ": " + notice);
        if (!runs[i]->termWarning().empty())
            notices.push_back(names[i] + ": " + runs[i]->termWarning());
        if (plan->hasHistory())
            notices.push_back(names[i] +
                              " has a history, but its outlook and worst cases are for a run without one.");
        if (const std::string hint = leadingOneHint(plan->method()); !hint.empty())
            notices.push_back(names[i] + " moves off a minimiser. " + hint);
        const SearchResult search = runs[i]->searchResult();
        if (runs[i]->searchWasStopped())
            notices.push_back(names[i] + (search.best
                                              ? ": the search was stopped, so its a is only the best so far."
                                              : ": the search was stopped before it found any a, so the "
                                                "analyses are for a stand-in."));
        else if (runs[i]->status().phase != RunRecord::Phase::Searching && !search.candidates.empty() &&
                 !search.best)
            notices.push_back(names[i] + ": every candidate of the search diverged; the smallest is shown.");
    }
    return notices;
}

Study prepareStudy(const Experiment& experiment, DataSource& data, const Task& task, const Study& previous) {
    checkExperiment(experiment);
    Study study{.experiment = experiment,
                .dataStamp = fileStamp(experiment.dataPath()) + fileStamp(experiment.dataPath("rhs")) +
                             (experiment.objective.is("kind", "python") ? data.code().interpreter() : "")};
    const SolverOptions options = study.options();
    const bool sameProblem = previous.problem && previous.dataStamp == study.dataStamp &&
                             previous.experiment.objective == experiment.objective;
    study.problem = sameProblem ? previous.problem : makeProblem(experiment, options.iterations, data, task);

    for (std::size_t i = 0; i < experiment.runs.size(); ++i)
        study.runs.push_back(sameProblem ? findRun(previous.runs, numericalSettings(experiment.runs[i]),
                                                   optionsOfRun(study, i))
                                         : nullptr);
    if (const auto fresh = static_cast<std::size_t>(std::ranges::count(study.runs, nullptr));
        fresh > 0 && sameProblem)
        requireMemoryForTraces(experiment, fresh, options.iterations, study.problem->dimension());
    // A flow that follows another run needs that run's plan.
    for (const bool followers : {false, true}) {
        for (std::size_t i = 0; i < study.runs.size(); ++i) {
            if (study.runs[i] || experiment.runs[i].has("of") != followers)
                continue;
            const SolverOptions own = optionsOfRun(study, i);
            study.runs[i] = within({Section::Run, i}, [&] {
                const Settings settings =
                    followers ? followingSettings(study, i, task) : numericalSettings(experiment.runs[i]);
                RecordPointer known = findRun(study.runs, settings, own);
                if (!known && sameProblem)
                    known = findRun(previous.runs, settings, own);
                return known ? known : std::make_shared<RunRecord>(settings, own, *study.problem, task);
            });
        }
    }
    requireMemoryToRun(study);
    return study;
}

std::vector<RunGroup> claimRuns(const Study& study) {
    std::vector<RunGroup> groups;
    RunGroup together;
    for (const RecordPointer& run : study.runs) {
        if (!run->claim())
            continue;
        if (study.problem->traits().sharesPasses && !run->searches() && !run->options().sampling.noisy())
            together.push_back(run);
        else
            groups.push_back({run});
    }
    if (!together.empty())
        groups.push_back(together);
    return groups;
}

void executeGroup(const Problem& problem, const RunGroup& group, const Task& task,
                  const std::function<void()>& firstDrawn) {
    try {
        std::vector<std::shared_ptr<const Plan>> plans;
        std::vector<Runner> runners;
        for (const RecordPointer& run : group) {
            run->search(problem, task);
            runners.push_back(run->runner(*plans.emplace_back(run->plan())));
        }
        task.report("Running");
        solveTogether(
            problem.objective(), problem.start(), runners, group.front()->options(),
            [&group](std::size_t run, const std::string& cause) { group[run]->explainEnding(cause); }, task);
        if (firstDrawn && group.front()->options().sampling.repeats > 1)
            firstDrawn();
        for (const RecordPointer& run : group)
            run->repeat(problem, task);
    } catch (...) {
        for (const RecordPointer& run : group)
            run->markStopped();
        throw;
    }
}

void executeStudy(const Study& study, const Task& task) {
    const std::vector<RunGroup> groups = claimRuns(study);
    parallelFor(groups.size(), [&](std::size_t group) { executeGroup(*study.problem, groups[group], task); });
}

} // namespace stepscope
