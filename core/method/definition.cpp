#include "core/method/definition.h"

#include "core/method/typed_names.h"

namespace stepscope::methods {

Recurrence assembleRecurrence(const RecurrenceShape& shape, InBothPrecisions<Recurrence::Fill> fill,
                              std::function<Recurrence::Fill<Symbol>> symbolic) {
    auto typedForm = [shape, symbolic = std::move(symbolic)] {
        StepInputs<Symbol> inputs{.n = Symbol::named("n")};
        for (std::size_t age = 0; age < mostSteps; ++age)
            inputs.ratios[age] = Symbol::named(coefficientVariables()[age + 1]);
        inputs.growth = inputs.w() - 1.0;
        RowOf<Symbol> row{.steps = shape.steps};
        symbolic(inputs, row);

        TypedForm form{.definitions = shape.definitions};
        for (std::size_t j = 0; j < shape.steps; ++j)
            form.alpha.push_back(row.alpha[j].text());
        for (std::size_t j = 0; j < shape.steps + (shape.implicit ? 1 : 0); ++j)
            form.beta.push_back(row.beta[j].text());
        for (const auto& [name, value] : shape.parameters)
            form.parameters[name] = value;
        return form;
    };
    return {shape.steps, shape.ratios, shape.implicit, std::move(fill), std::move(typedForm)};
}

} // namespace stepscope::methods
