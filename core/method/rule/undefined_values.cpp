#include "core/method/rule/undefined_values.h"

#include <algorithm>
#include <cmath>

namespace stepscope::rules {
namespace {

const char* faultOf(Operation operation, double left, double right) {
    if (!std::isfinite(left) || !std::isfinite(right))
        return nullptr;
    if (operation == Operation::HessianSolve)
        return "solves with a Hessian that is singular, or too nearly so,";
    if ((operation == Operation::Divide || operation == Operation::Mod) && right == 0)
        return left == 0 ? "divides 0 by 0" : "divides by 0";
    if (operation == Operation::Power && left == 0)
        return "divides by 0";
    if (left < 0 &&
        (operation == Operation::Sqrt || (operation == Operation::Power && right != std::floor(right))))
        return "takes the root of a negative number";
    return operation == Operation::Log ? "takes the logarithm of a number that is not positive" : nullptr;
}

} // namespace

bool UndefinedValues::note(const Instruction& instruction, double left, double right, std::size_t pass) {
    Origin origin{faultOf(instruction.operation, left, right), instruction.line, pass};
    for (const Register input : instruction.inputs)
        if (origin.fault == nullptr)
            origin = origins_[input];
    origins_[instruction.result] = origin;
    any_ = any_ || origin.fault != nullptr;
    return origin.fault != nullptr;
}

void UndefinedValues::hand(Register Carried::* source) {
    if (!any_)
        return;
    std::vector<Origin> handed(origins_.size());
    for (const Instruction& instruction : program_.before)
        handed[instruction.result] = origins_[instruction.result];
    for (const auto* const list : {&program_.numbers, &program_.vectors})
        for (const Carried& carried : *list)
            handed[carried.now] = origins_[carried.*source];
    origins_ = std::move(handed);
    any_ = std::ranges::any_of(origins_, [](const Origin& origin) { return origin.fault != nullptr; });
}

std::string UndefinedValues::causeOf(Register source) const {
    const auto [fault, line, pass] = origins_[source];
    if (fault == nullptr)
        return {};
    if (line == 0)
        return std::string("a starting value ") + fault;
    const std::string cause = "line " + std::to_string(line) + " " + fault;
    if (pass > 0)
        return cause + " in pass " + countText(pass + 1);
    return cause + " in the first pass. " +
           (program_.missingStart.empty() ? "It needs other starting values, or a first step of its own"
                                          : program_.missingStart);
}

} // namespace stepscope::rules
