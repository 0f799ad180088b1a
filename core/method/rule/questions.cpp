#include "core/method/rule/questions.h"

#include <algorithm>
#include <utility>

namespace stepscope::rules {

Questions::Known* Questions::find(Register point) {
    const auto found = std::ranges::find_if(
        known_, [&](const Known& known) { return emitter_.areEqual(known.point, point); });
    return found == known_.end() ? nullptr : &*found;
}

Register Questions::ask(Operation operation, std::vector<Register> inputs) {
    return emitter_.emit({Instruction::Kind::Question, operation, std::move(inputs)},
                         operation != Operation::Value && operation != Operation::LineMinimum);
}

Register Questions::gradient(Register point, bool onTheSide, Place place) {
    Known* known = find(point);
    if (onTheSide)
        return known != nullptr && known->gradientIsUsed ? *known->gradient
                                                         : ask(Operation::Gradient, {point});
    if (known == nullptr)
        known = &known_.emplace_back(Known{point});
    if (!known->gradient)
        known->gradient = emitter_.emit({.kind = Instruction::Kind::Gradient, .inputs = {point}}, true);
    known->gradientIsUsed = true;
    if (std::cmp_greater(std::ranges::count(known_, true, &Known::gradientIsUsed), mostGradients))
        throw place.error("a pass may take at most " + countText(mostGradients, "gradient"));
    return *known->gradient;
}

Register Questions::value(const FormulaNode& call, Register point, bool onTheSide) {
    Known* known = find(point);
    if (known == nullptr && onTheSide)
        return ask(Operation::Value, {point});
    if (known == nullptr) {
        known = &known_.emplace_back(Known{.point = point, .firstAskedBy = &call});
        if (!leading_ || leading_->contains(&call))
            known->gradient = emitter_.emit({.kind = Instruction::Kind::Gradient, .inputs = {point}}, true);
        else
            known->value = ask(Operation::Value, {point});
    }
    return known->value
               ? *known->value
               : emitter_.emit({.kind = Instruction::Kind::Value, .inputs = {*known->gradient}}, false);
}

bool Questions::hasGradient() const {
    return std::ranges::any_of(known_, &Known::gradientIsUsed);
}

std::optional<Questions::Calls> Questions::leadingCalls() const {
    if (leading_ || std::ranges::all_of(known_, &Known::gradientIsUsed))
        return std::nullopt;
    Calls calls;
    for (const Known& known : known_)
        if (known.gradientIsUsed)
            calls.insert(known.firstAskedBy);
    return calls;
}

} // namespace stepscope::rules
