#include "core/view/view.h"

#include "core/view/view_settings.h"

#include <algorithm>

namespace stepscope {

namespace views {
#define STEPSCOPE_VIEW(name) ViewKind name();
#include "core/view/views.def"
#undef STEPSCOPE_VIEW
} // namespace views

const std::vector<ViewKind>& viewCatalogue() {
    static const std::vector<ViewKind> catalogue{
#define STEPSCOPE_VIEW(name) views::name(),
#include "core/view/views.def"
#undef STEPSCOPE_VIEW
    };
    return catalogue;
}

const ViewKind& viewKindOf(std::string_view key) {
    return entryOf(viewCatalogue(), key, "view");
}

std::string ShownRun::key() const {
    return plan->settings().fingerprint() + std::to_string(run->options().iterations) + ";" +
           exactText(run->options().tolerance);
}

ViewInput::ViewInput(const ViewRequest& asked, const Parameters& optionParameters, const Task& work)
    : request(asked), task(work), problem(*asked.study.problem),
      options(withDefaults(optionParameters, optionsOf(shared(), asked.view))) {
    const Experiment& experiment = request.study.experiment;
    const Texts names = experiment.runNames();
    const std::size_t iterations = request.study.options().iterations;
    const std::size_t cursor = std::min(cursorOf(shared()).value_or(iterations), iterations);
    cursorAtEnd = cursor == iterations;
    for (std::size_t index = 0; index < request.study.runs.size(); ++index) {
        const RunPointer& run = request.study.runs[index];
        ShownRun shown{index,
                       names[index],
                       experiment.runColour(index),
                       index == selectedRunOf(experiment),
                       run,
                       run->plan(),
                       run->status(),
                       run->trace().rows(),
                       cursor,
                       cursor};
        if (shown.rows.size > 0) {
            shown.iteration = std::min(cursor, shown.rows.size - 1);
            shown.n = shown.rows.n[shown.iteration];
        }
        if (shown.selected)
            selected = shown;
        if (!experiment.runs[index].flag("hidden"))
            runs.push_back(std::move(shown));
    }
    if (const auto* const range = options.get<Vector>("range"))
        zoom = Box{{(*range)[0], (*range)[1]}, {(*range)[2], (*range)[3]}};
}

Figure buildFigure(const ViewRequest& request, const Task& task) {
    const ViewKind& kind = viewKindOf(request.view);
    const Settings options = optionsOf(request.study.experiment.view, request.view);
    const auto finished = [&](Figure figure) {
        const Vector range = options.valueOr("range", Vector());
        for (std::size_t i = 0; Axis* const axis : {&figure.x, &figure.y}) {
            if (!range.empty() && (!axis->logarithmic || range[i] > 0))
                axis->range = {range[i], range[i + 1]};
            if (!(axis->range.width() > 0))
                axis->range = axis->range.padded(0, axis->logarithmic);
            if (const std::string label = options.text(i == 0 ? "x_label" : "y_label"); !label.empty())
                axis->title = label;
            i += 2;
        }
        figure.title = options.text("title");
        if (!request.interactive)
            figure.handles.clear();
        return figure;
    };
    ViewRequest own = request;
    if (request.preview)
        own.preview = [&](Figure figure) { request.preview(finished(std::move(figure))); };
    try {
        const ViewInput input(own, kind.options, task);
        if (input.runs.empty())
            return {.obstacle = "Every run is hidden. Tick one in the list to show it."};
        return finished(kind.build(input));
    } catch (const DoesNotApply& reason) {
        return {.obstacle = reason.what()};
    } catch (const InputError& error) {
        return {.obstacle = std::string("This view cannot be drawn: ") + error.what() + "."};
    }
}

} // namespace stepscope
