#include "core/objective/catalogue.h"

#include "core/base/memory.h"
#include "core/numerics/sparse_rows.h"

namespace stepscope {

namespace objectives {
#define STEPSCOPE_OBJECTIVE(name, heading) ObjectiveKind name();
#include "core/objective/objectives.def"
#undef STEPSCOPE_OBJECTIVE
} // namespace objectives

const std::vector<ObjectiveKind>& objectiveCatalogue() {
    static const std::vector<ObjectiveKind> catalogue = [] {
        std::vector<ObjectiveKind> kinds;
#define STEPSCOPE_OBJECTIVE(name, heading) kinds.emplace_back(objectives::name()).group = heading;
#include "core/objective/objectives.def"
#undef STEPSCOPE_OBJECTIVE
        return kinds;
    }();
    return catalogue;
}

const ObjectiveKind& objectiveKindOf(const Settings& objective) {
    return entryOf(objectiveCatalogue(), objective.text("kind"), "kind");
}

Parameter dimensionParameter(double fallback) {
    return {.key = "dimension",
            .label = "dimension",
            .help = "The number of unknowns, d.",
            .kind = ValueKind::Integer,
            .fallback = fallback,
            .allowed = {1, largestDimension},
            .slider = {1, 10'000},
            .logarithmic = true};
}

void requireVectors(std::size_t dimension, double vectors, const std::string& key) {
    within({.key = key}, [&] {
        requireMemory(8 * vectors * static_cast<double>(dimension),
                      "a problem of dimension " + countText(dimension));
    });
}

} // namespace stepscope
