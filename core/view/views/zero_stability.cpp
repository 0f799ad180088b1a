#include "core/base/parallel.h"
#include "core/view/support.h"

#include <algorithm>

namespace stepscope::views {
namespace {

Figure productFigure(const ViewInput& input) {
    const std::size_t start = input.options.count("start");
    Figure figure{.x = {"number of factors, from n = " + countText(start), "factors", {}, true, true},
                  .y = {"norm of the companion product", "norm", {}, true}};
    double ceiling = 1e4;
    for (const ShownRun& shown : input.runs) {
        auto [norms, bound] = companionProducts(shown.method(), start, input.task);
        figure.series.push_back(curveOf(shown.name, std::move(norms), shown.colour));
        figure.series.back().legend += bound < infinity ? ": Z = " + roundedText(bound) : ": unbounded";
        if (bound < infinity)
            ceiling = std::max(ceiling, 10 * bound);
    }
    fitAxes(figure, ceiling);
    return figure;
}

Figure boundFigure(const ViewInput& input) {
    Figure figure{.x = {"start n", "n", {}, true, true},
                  .y = {"Z(n), the largest norm from n on", "Z", {}, true}};
    const auto starts = spreadIntegers(1, 1000, 19);
    for (const ShownRun& shown : input.runs) {
        const auto bounds = input.problem.memo().get<Path>(
            "Z " + shown.plan->settings().without({"a"}).fingerprint(), input.task, [&] {
                Path path(starts.size());
                parallelFor(starts.size(), [&](std::size_t i) {
                    path[i] = {static_cast<double>(starts[i]),
                               companionProducts(shown.method(), starts[i], input.task).bound};
                });
                return path;
            });
        figure.series.push_back(curveOf(shown.name, *bounds, shown.colour));
        if (bounds->front().y == infinity)
            figure.series.back().legend += ": infinite";
    }
    if (figure.dataBounds().y.empty())
        throw DoesNotApply("Z(n) is infinite for every run. Show the products to see them grow.");
    fitAxes(figure);
    return figure;
}

} // namespace

ViewKind zeroStability() {
    return {"zero-stability",
            "Zero-stability",
            "How far a disturbance grows with no gradient at all.",
            {choiceOption("show", "show", "The products from one start, or their supremum for every start.",
                          {{"products", "Norms of the products"}, {"bound", "Z(n)"}}),
             {.key = "start",
              .label = "from n",
              .help = "The step at which the products start.",
              .kind = ValueKind::Integer,
              .fallback = 10.0,
              .allowed = {0, 10'000},
              .slider = {1, 1000},
              .logarithmic = true}},
            false,
            [](const ViewInput& input) {
                return input.options.is("show", "bound") ? boundFigure(input) : productFigure(input);
            }};
}

} // namespace stepscope::views
