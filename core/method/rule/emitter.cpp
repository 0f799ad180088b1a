#include "core/method/rule/emitter.h"

#include <algorithm>

namespace stepscope::rules {

Emitter::Emitter(Program& program) : program_(program) {
    for (Register source = 0; source < given::count; ++source)
        newRegister(source == given::start, source == given::n || source == given::h);
    one_ = constant({.number = 1});
    minusOne_ = constant({.number = -1});
}

Register Emitter::newRegister(bool vector, bool varies) {
    program_.isVector.push_back(vector);
    program_.varies.push_back(varies);
    return firstEqual_.emplace_back(static_cast<Register>(firstEqual_.size()));
}

Register Emitter::emit(Instruction instruction, bool vector) {
    const bool varies =
        inPass_ &&
        (!instruction.onNumbers() ||
         std::ranges::any_of(instruction.inputs, [this](Register input) { return program_.varies[input]; }));
    instruction.result = newRegister(vector, varies);
    instruction.line = line_;
    Vector recipe{static_cast<double>(instruction.kind), static_cast<double>(instruction.operation),
                  instruction.kind == Instruction::Kind::Constant
                      ? program_.constants[instruction.index].number
                      : static_cast<double>(instruction.index)};
    for (const Register input : instruction.inputs)
        recipe.push_back(firstEqual_[input]);
    firstEqual_.back() = recipes_.emplace(std::move(recipe), instruction.result).first->second;
    return (varies ? program_.pass : program_.before).emplace_back(std::move(instruction)).result;
}

Register Emitter::loopVariable(Register first) {
    const Register variable =
        emit({.kind = Instruction::Kind::Copy, .inputs = {first}}, program_.isVector[first]);
    return firstEqual_[variable] = variable;
}

void Emitter::store(Register variable, Register value) {
    (inPass_ ? program_.pass : program_.before)
        .push_back({.kind = Instruction::Kind::Store, .inputs = {value}, .result = variable, .line = line_});
}

Register Emitter::constant(const FormulaNode& node) {
    program_.constants.push_back(node);
    return emit({.index = program_.constants.size() - 1}, false);
}

Operand Emitter::operandOf(Register source) const {
    return program_.isVector[source] ? Operand{.terms = {{one_, source}}} : Operand{source};
}

Register Emitter::applyToNumbers(Operation operation, Register left, Register right) {
    if (operation == Operation::Multiply && left == one_)
        return right;
    if (operation == Operation::Negate && (left == one_ || left == minusOne_))
        return left == one_ ? minusOne_ : one_;
    return emit({Instruction::Kind::Apply, operation, {left, right}}, false);
}

Register Emitter::registerOf(const Operand& operand) {
    if (!operand.isVector())
        return operand.number;
    std::vector<Operand::Term> terms = operand.terms;
    const auto workOut = [this](Operand::Term& term) {
        if (term.less)
            term = {term.weight, emit({.kind = Instruction::Kind::Combine,
                                       .inputs = {one_, term.vector, minusOne_, *term.less}},
                                      true)};
    };
    if (const auto plain = std::ranges::find_if(
            terms, [this](const Operand::Term& term) { return term.weight == one_ && !term.less; });
        plain != terms.end())
        std::iter_swap(terms.begin(), plain);
    workOut(terms.front());
    const auto [scale, base, none] = terms.front();
    if (terms.size() == 1 && scale == one_)
        return base;
    Instruction sum{.kind = Instruction::Kind::Combine, .inputs = {scale, base}};
    std::vector<Register> pulls;
    for (Operand::Term& term : std::span(terms).subspan(1)) {
        if (term.less && term.vector == base)
            term = {applyToNumbers(Operation::Negate, term.weight, term.weight), *term.less, base};
        if (term.less == base) {
            sum.inputs.insert(sum.inputs.end(), {term.weight, term.vector});
            ++sum.index;
        } else {
            workOut(term);
            pulls.insert(pulls.end(), {term.weight, term.vector});
        }
    }
    sum.inputs.insert(sum.inputs.end(), pulls.begin(), pulls.end());
    return emit(std::move(sum), true);
}

Register Emitter::vectorOf(const Operand& operand) {
    return operand.isVector() ? registerOf(operand)
                              : emit({.kind = Instruction::Kind::Fill, .inputs = {operand.number}}, true);
}

Operand Emitter::negated(Operand operand) {
    for (Operand::Term& term : operand.terms)
        term.weight = applyToNumbers(Operation::Negate, term.weight, term.weight);
    return operand;
}

Operand Emitter::scaled(Operation operation, const Operand& vector, Register number) {
    const std::vector<Operand::Term>& terms = vector.terms;
    Operand::Term term = terms.front();
    // A difference is taken before it is scaled, as it was typed. Otherwise rounding would scale the points.
    if (terms.size() == 2 && term.weight == one_ && terms[1].weight == minusOne_ && !term.less &&
        !terms[1].less)
        term.less = terms[1].vector;
    else if (terms.size() > 1)
        term = {one_, registerOf(vector)};
    term.weight = applyToNumbers(operation, term.weight, number);
    return {.terms = {term}};
}

std::optional<Operand> Emitter::linear(Operation operation, const Operand& left, const Operand& right) {
    if (operation == Operation::Negate)
        return negated(left);
    if (operation == Operation::Multiply && !left.isVector())
        return scaled(operation, right, left.number);
    if ((operation == Operation::Multiply || operation == Operation::Divide) && !right.isVector())
        return scaled(operation, left, right.number);
    const auto summable = [this](const Operand& operand) {
        return operand.isVector() || program_.isZero(operand.number);
    };
    if ((operation != Operation::Add && operation != Operation::Subtract) || !summable(left) ||
        !summable(right))
        return std::nullopt;
    Operand sum = left;
    std::ranges::copy((operation == Operation::Add ? right : negated(right)).terms,
                      std::back_inserter(sum.terms));
    return sum;
}

Operand Emitter::apply(Operation operation, const Operand& left, const Operand& right) {
    if (!left.isVector() && !right.isVector())
        return {applyToNumbers(operation, left.number, right.number)};
    if (auto sum = linear(operation, left, right))
        return *sum;
    const Register first = registerOf(left);
    return operandOf(emit({Instruction::Kind::Componentwise,
                           operation,
                           {first, operandCount(operation) == 1 ? first : registerOf(right)}},
                          true));
}

Operand Emitter::choose(const Operand& condition, const Operand& yes, const Operand& no) {
    if (condition.isVector())
        return operandOf(emit({Instruction::Kind::Componentwise,
                               Operation::If,
                               {registerOf(yes), registerOf(no), registerOf(condition)}},
                              true));
    if (yes.isVector() || no.isVector())
        return operandOf(emit(
            {Instruction::Kind::Pick, Operation::If, {vectorOf(yes), vectorOf(no), condition.number}}, true));
    return {
        emit({Instruction::Kind::Apply, Operation::If, {yes.number, no.number, condition.number}}, false)};
}

} // namespace stepscope::rules
