#include "core/method/catalogue.h"

#include "core/method/rule/rule_library.h"

#include <algorithm>

namespace stepscope {

namespace methods {
#define STEPSCOPE_METHOD(name) MethodKind name();
#include "core/method/methods.def"
#undef STEPSCOPE_METHOD
} // namespace methods

const std::vector<MethodKind>& methodCatalogue() {
    static const std::vector<MethodKind> catalogue = [] {
        std::vector<MethodKind> kinds{
#define STEPSCOPE_METHOD(name) methods::name(),
#include "core/method/methods.def"
#undef STEPSCOPE_METHOD
        };
        std::ranges::transform(rules::library(), std::back_inserter(kinds), rules::kindOf);
        return kinds;
    }();
    return catalogue;
}

const MethodKind& methodKindOf(const Settings& run) {
    return entryOf(methodCatalogue(), run.text("method"), "method");
}

const ScheduleKind& scheduleKindOf(const Settings& run) {
    return entryOf(scheduleCatalogue(),
                   run.has("schedule") ? run.text("schedule") : methodKindOf(run).schedule, "schedule");
}

} // namespace stepscope
