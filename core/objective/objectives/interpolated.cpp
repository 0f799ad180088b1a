#include "core/objective/catalogue.h"
#include "core/objective/interpolant.h"

namespace stepscope::objectives {
namespace {

ObjectivePointer makeInterpolant(const ObjectiveContext& context) {
    const Settings& settings = context.settings;
    Triples triples{settings.count("dimension"),
                    settings.valueOr("points", Vector()),
                    settings.valueOr("gradients", Vector()),
                    settings.valueOr("values", Vector()),
                    settings.number("smoothness"),
                    settings.number("strong_convexity")};
    if (triples.values.empty())
        throw InputError("values", "must list at least one number");
    const std::size_t wanted = triples.values.size() * triples.dimension;
    for (const auto& [key, list] : {std::pair("points", &triples.points), {"gradients", &triples.gradients}})
        if (list->size() != wanted)
            throw InputError(key, "must list " + countText(wanted, "number") + " for " +
                                      countText(triples.values.size(), "value") + " in dimension " +
                                      countText(triples.dimension) + ", but lists " +
                                      countText(list->size()));
    if (triples.strongConvexity >= triples.smoothness)
        throw InputError("strong_convexity", "must be less than the smoothness, " +
                                                 exactText(triples.smoothness) + ", but is " +
                                                 exactText(triples.strongConvexity));
    return std::make_shared<Interpolant>(std::move(triples));
}

Parameter listParameter(const std::string& key, const std::string& help, Vector usual) {
    return {.key = key,
            .label = key,
            .help = help,
            .kind = ValueKind::NumberList,
            .fallback = std::move(usual),
            .required = true,
            .advanced = true};
}

} // namespace

ObjectiveKind interpolated() {
    Parameter dimension = dimensionParameter(1);
    dimension.slider = {};
    dimension.advanced = true;
    return {
        "interpolated",
        "Through given points",
        "A smooth convex function with given gradients and values at given points, such as a method's worst "
        "case.",
        {positive({.key = "smoothness", .label = "smoothness", .help = "Its L.", .fallback = 1.0}),
         {.key = "strong_convexity",
          .label = "convexity",
          .help = "Its m, which must be less than L.",
          .fallback = 0.0,
          .allowed = {0, infinity}},
         dimension,
         listParameter("points", "The coordinates, point after point. Runs start at the first.", {1, 0.2, 0}),
         listParameter("gradients", "The gradient at each point, likewise.", {0.2, 0.2, 0}),
         listParameter("values", "f at each point.", {0.18, 0.02, 0})},
        makeInterpolant};
}

} // namespace stepscope::objectives
