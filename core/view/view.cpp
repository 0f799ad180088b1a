#include "core/view/view.h"

#include <algorithm>

namespace stepscope {

namespace views {
#define STEPSCOPE_VIEW(name, question) ViewKind name();
#include "core/view/views.def"
#undef STEPSCOPE_VIEW
} // namespace views

namespace {

ViewKind inGroup(ViewKind kind, const char* question) {
    kind.group = question;
    return kind;
}

/// Notes on the keys of [view] that could not be followed.
Texts unusedSettings(const ViewRequest& request, const Figure& figure, const Box& zoom) {
    Texts notes;
    const Experiment& experiment = request.study.experiment;
    if (experiment.view.has("selected") && experiment.view.count("selected") > experiment.runs.size())
        notes.push_back("selected is " + countText(experiment.view.count("selected")) +
                        ", but must be at most " + countText(experiment.runs.size()) +
                        ". The last run is selected instead.");
    if ((figure.x.logarithmic && zoom.x.low <= 0) || (figure.y.logarithmic && zoom.y.low <= 0))
        notes.push_back(request.view +
                        ".range is not used for a logarithmic axis, since it must be above 0 there.");
    return notes;
}

ViewNeeds needsOf(const std::string& view) {
    return view == methodCardKey ? ViewNeeds{true, true} : viewKindOf(view).needs;
}

std::size_t cursorOf(const Study& study, const Navigation& navigation) {
    const std::size_t iterations = study.options().iterations;
    return std::min(navigation.cursor.value_or(iterations), iterations);
}

/// The iteration that is shown, and the row in use there.
std::pair<std::size_t, std::size_t> placeAt(std::size_t cursor, const Trace::Rows& rows,
                                            const RunRecord::Status& status, bool ahead) {
    if (rows.size == 0 || (ahead && status.phase != RunRecord::Phase::Ended))
        return {cursor, cursor};
    const std::size_t iteration = std::min(cursor, rows.size - 1);
    return {iteration, rows.n[iteration]};
}

bool hasOneHessian(const Problem& problem) {
    return problem.traits().quadratic && problem.term() == nullptr;
}

} // namespace

const std::vector<ViewKind>& viewCatalogue() {
    static const std::vector<ViewKind> catalogue{
#define STEPSCOPE_VIEW(name, question) inGroup(views::name(), question),
#include "core/view/views.def"
#undef STEPSCOPE_VIEW
    };
    return catalogue;
}

std::vector<Choice> viewChoices() {
    std::vector<Choice> choices{{std::string(methodCardKey), "Method card", "Is it a good method?",
                                 "The selected run's formula, and the answers about it."}};
    for (const ViewKind& kind : viewCatalogue())
        choices.push_back({kind.key, kind.label, kind.group, kind.help});
    return choices;
}

const ViewKind& viewKindOf(std::string_view key) {
    return entryOf(viewCatalogue(), viewOfSlot(key), "view");
}

std::string ShownRun::key() const {
    return plan->settings().fingerprint() + run->options().fingerprint();
}

ViewInput::ViewInput(const ViewRequest& asked, const Task& work)
    : request(asked), task(work), problem(*asked.study.problem), navigation(asked.study.experiment.view),
      zoom(zoomOf(asked.study.experiment.view, asked.view)) {
    const Experiment& experiment = request.study.experiment;
    const Texts names = experiment.runNames();
    const std::size_t cursor = cursorOf(request.study, navigation);
    cursorAtEnd = cursor == request.study.options().iterations;
    for (std::size_t index = 0; index < request.study.runs.size(); ++index) {
        const RecordPointer& run = request.study.runs[index];
        ShownRun shown{index,
                       experiment.runs[index].id,
                       names[index],
                       experiment.runColour(index),
                       index == selectedRunOf(experiment),
                       run,
                       run->plan(),
                       run->status(),
                       run->trace().rows()};
        std::tie(shown.iteration, shown.n) = placeAt(cursor, shown.rows, shown.status, request.ahead);
        if (shown.selected)
            selected = shown;
        if (!experiment.runs[index].hidden())
            runs.push_back(std::move(shown));
    }
}

std::string ViewInput::keepOnly(Need need) {
    Texts names;
    std::string reason;
    std::erase_if(runs, [&](const ShownRun& shown) {
        const std::string why = shown.analyses(task).whyNot(need);
        if (!why.empty()) {
            names.push_back(shown.name);
            reason = reason.empty() || reason == why ? why : "this analysis does not apply to them";
        }
        return !why.empty();
    });
    return names.empty() ? ""
                         : listed(names) + (names.size() > 1 ? " are" : " is") + " left out: " + reason + ".";
}

void ViewInput::requireOfSelected(Need need) const {
    if (const std::string reason = selected.analyses(task).whyNot(need); !reason.empty())
        throw DoesNotApply("This does not apply to " + selected.name + ": " + reason + ".");
}

std::string scopeNote(const ViewInput& input, bool coversTerm) {
    const bool noisy = std::ranges::any_of(
        input.runs, [](const ShownRun& shown) { return shown.run->options().sampling.noisy(); });
    const std::string scope = scopeOfAnalyses(input.problem.term() != nullptr && !coversTerm, noisy);
    return scope.empty() ? "" : "This is " + scope + ".";
}

Figure buildFigure(const ViewRequest& request, const Task& task) {
    const ViewKind& kind = viewKindOf(request.view);
    const auto labels = readOptions<FigureLabels>(request.study.experiment.view, request.view);
    const Box zoom = zoomOf(request.study.experiment.view, request.view).value_or(Box());
    const auto adjust = [](Axis& axis, const Interval& range, const std::string& label) {
        if (!range.empty() && (!axis.logarithmic || range.low > 0))
            axis.range = range;
        if (!(axis.range.width() > 0))
            axis.range = axis.range.padded(0, axis.logarithmic);
        if (!label.empty())
            axis.title = label;
    };
    std::string leftOut;
    std::string scope;
    const auto finished = [&](Figure figure) {
        for (const std::string& note : {leftOut, scope})
            if (!note.empty())
                figure.notes.push_back(note);
        std::ranges::move(unusedSettings(request, figure, zoom), std::back_inserter(figure.notes));
        adjust(figure.x, zoom.x, labels.x);
        adjust(figure.y, zoom.y, labels.y);
        figure.title = labels.title;
        if (!request.interactive)
            figure.handles.clear();
        return figure;
    };
    ViewRequest own = request;
    if (request.preview)
        own.preview = [&](Figure figure) { request.preview(finished(std::move(figure))); };
    try {
        ViewInput input(own, task);
        if (input.runs.empty())
            return {.obstacle = "Every run is hidden. Tick one in the list to show it."};
        leftOut = input.keepOnly(kind.needs.analysis);
        if (kind.needs.analysis != Need::Nothing && !input.runs.empty())
            scope = scopeNote(input, kind.needs.coversTerm);
        if (input.runs.empty())
            return {.obstacle = leftOut};
        return finished(kind.build(input));
    } catch (const DoesNotApply& reason) {
        return {.obstacle = reason.what()};
    } catch (const InputError& error) {
        return {.obstacle = std::string("This view cannot be drawn: ") + error.what() + "."};
    }
}

bool canGoAhead(const Study& study, const std::string& view) {
    const auto keepsCounting = [](const RecordPointer& run) {
        const auto plan = run->plan();
        return plan->restart() == Restart::None && restartPeriodOf(plan->method()) == 0 &&
               run->options().tolerance == 0;
    };
    const ViewNeeds needs = needsOf(view);
    return std::ranges::none_of(study.runs, &RunRecord::searches) &&
           (!needs.traces || (needs.onlyPlace && hasOneHessian(*study.problem) &&
                              std::ranges::all_of(study.runs, keepsCounting)));
}

ViewStamp::ViewStamp(const Study& study, const std::string& view, bool ahead) {
    const ViewNeeds needs = needsOf(view);
    const bool readsPlace = needs.onlyPlace && hasOneHessian(*study.problem);
    const bool readsTraces = needs.traces && !readsPlace;
    const Experiment& experiment = study.experiment;
    const Navigation navigation(experiment.view);
    input = view + optionsOf(experiment.view, view).fingerprint() + valueText(experiment.runNames());
    Vector numbers{static_cast<double>(selectedRunOf(experiment))};
    if (needs.cursor)
        numbers.push_back(navigation.cursor ? static_cast<double>(*navigation.cursor) : -1);
    if (needs.probe && navigation.probe)
        numbers.insert(numbers.end(), {navigation.probe->real(), navigation.probe->imag()});
    Vector counts{readsTraces && study.problem->minimumIfKnown() != nullptr ? 1.0 : 0.0};
    for (std::size_t i = 0; i < study.runs.size(); ++i) {
        const RunRecord& run = *study.runs[i];
        numbers.insert(numbers.end(),
                       {static_cast<double>(run.serial()), static_cast<double>(experiment.runs[i].id),
                        static_cast<double>(experiment.runColour(i)),
                        experiment.runs[i].hidden() ? 1.0 : 0.0});
        // A view that needs no traces still needs the a that a search finds.
        counts.push_back(readsTraces || run.searches() ? static_cast<double>(run.revision()) : 0);
        counts.push_back(readsTraces ? static_cast<double>(run.trace().rows().size) : 0);
        if (readsPlace)
            counts.push_back(static_cast<double>(
                placeAt(cursorOf(study, navigation), run.trace().rows(), run.status(), ahead).second));
    }
    input += valueText(numbers);
    progress = valueText(counts);
}

} // namespace stepscope
