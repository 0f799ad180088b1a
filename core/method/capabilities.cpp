#include "core/method/capabilities.h"

#include "core/base/wide.h"

namespace stepscope {

const Capabilities& capabilitiesOf(const Method& method) {
    static const Capabilities ofExplicitRows;
    static const Capabilities ofImplicitRows{
        .run = Execution{.linearWithProx = false, .calculusFor = "its implicit step"}};
    if (const auto& procedure = method.recurrence().procedure)
        return *procedure;
    return method.implicit() ? ofImplicitRows : ofExplicitRows;
}

bool isDefinedByRows(const Method& method) {
    const auto& rows = capabilitiesOf(method).rows;
    return rows && !rows->derived;
}

bool scalesWithStep(const Method& method) {
    const auto& linear = capabilitiesOf(method).linear;
    return linear && linear->proportional;
}

std::size_t restartPeriodOf(const Method& method) {
    const auto& run = capabilitiesOf(method).run;
    return run ? run->restartEvery : 0;
}

std::size_t stagesOf(const Method& method) {
    const auto& run = capabilitiesOf(method).run;
    return run ? run->stages : 1;
}

bool usesCalculus(const Method& method) {
    const auto& run = capabilitiesOf(method).run;
    return run && !run->calculusFor.empty();
}

bool measuresOutput(const Method& method) {
    const auto& linear = capabilitiesOf(method).linear;
    return linear && linear->states && linear->states->output;
}

Recurrence rowlessRecurrence(Procedure procedure) {
    const auto fill = []<class T>(const StepInputs<T>&, RowOf<T>& row) {
        row.alpha[0] = row.beta[0] = notANumber;
    };
    return {
        .fill = {fill, fill},
        .typedForm = [] { return TypedForm{.definitions = R"(\text{as its procedure gives them})"}; },
        .course = [](const Method&, const Asymptotics&) { return Asymptotics{infinity, 1, true, infinity}; },
        .procedure = std::make_shared<const Procedure>(std::move(procedure))};
}

} // namespace stepscope
