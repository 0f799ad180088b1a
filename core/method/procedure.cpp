#include "core/method/procedure.h"

#include "core/base/wide.h"

namespace stepscope {

std::string whyNotAnalysed(const Method& method, Need need) {
    const auto& procedure = method.recurrence().procedure;
    if (!procedure || need == Need::Nothing)
        return {};
    return need == Need::Rows && procedure->whyNotLinear.empty() ? procedure->whyNoRows
                                                                 : procedure->whyNotLinear;
}

bool scalesWithStep(const Method& method) {
    return !method.recurrence().procedure || method.recurrence().procedure->proportional;
}

const StateSpace* stateSpaceOf(const Method& method) {
    const auto& procedure = method.recurrence().procedure;
    return procedure && procedure->states ? &*procedure->states : nullptr;
}

bool measuresOutput(const Method& method) {
    const StateSpace* const states = stateSpaceOf(method);
    return states != nullptr && states->output;
}

Recurrence rowlessRecurrence(Procedure procedure) {
    const auto fill = []<class T>(const StepInputs<T>&, RowOf<T>& row) {
        row.alpha[0] = row.beta[0] = notANumber;
    };
    return {.fill = {fill, fill},
            .typedForm = [] { return TypedForm{.definitions = R"(\text{as its procedure gives them})"}; },
            .course = [](const Method&, const Course&) { return Course{infinity, 1, true, infinity}; },
            .procedure = std::make_shared<const Procedure>(std::move(procedure))};
}

} // namespace stepscope
