#include "core/method/rule/program.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace stepscope::rules {
namespace {

using Kind = Instruction::Kind;

/// `isProportional` works like a check of physical units. Multiply a by a factor c, and divide the gradients
/// by c. A value of degree d then changes by c^d: a has degree 1, a gradient −1, and a·∇f has 0. The rule is
/// proportional if the points of its gradients and its output have degree 0.
///
/// The degree is absent for a value that is 0, which fits any degree, and NaN where there is none.
using Degree = std::optional<double>;

Degree commonDegree(const Degree& first, const Degree& second) {
    if (!first || !second)
        return first ? first : second;
    return *first == *second ? *first : notANumber;
}

Degree productDegree(const Degree& first, const Degree& second, double sign = 1) {
    return first && second ? Degree(*first + sign * *second) : std::nullopt;
}

Degree degreeOfNumber(const Instruction& instruction, const std::vector<Degree>& degrees) {
    const Degree& left = degrees[instruction.inputs.front()];
    const Degree& right =
        degrees[instruction.inputs[std::min<std::size_t>(instruction.inputs.size() - 1, 1)]];
    const bool untouched = left.value_or(0) == 0 && right.value_or(0) == 0;
    switch (instruction.operation) {
    case Operation::If:
        return std::isnan(degrees[instruction.inputs[2]].value_or(0)) ? notANumber
                                                                      : commonDegree(left, right);
    case Operation::Add:
    case Operation::Subtract:
    case Operation::Negate:
    case Operation::Abs:
    case Operation::Min:
    case Operation::Max:
        return commonDegree(left, right);
    case Operation::Multiply:
        return productDegree(left, right);
    case Operation::Divide:
        return productDegree(left, right, -1);
    case Operation::Sqrt:
        return left ? Degree(*left / 2) : left;
    default:
        return untouched ? 0 : notANumber;
    }
}

Degree degreeOf(const Program& program, const Instruction& instruction, const std::vector<Degree>& degrees) {
    if (instruction.kind == Kind::Constant)
        return program.constants[instruction.index].number == 0 ? std::nullopt : Degree(0);
    if (instruction.kind == Kind::Gradient)
        return degrees[instruction.inputs[0]].value_or(0) == 0 ? -1 : notANumber;
    if (instruction.kind == Kind::Prox || instruction.operation == Operation::ProxF)
        return degrees[instruction.inputs[0]].value_or(0) == 0 && degrees[instruction.inputs[1]] == 1
                   ? 0
                   : notANumber;
    if (instruction.kind == Kind::Fill)
        return degrees[instruction.inputs[0]];
    if (instruction.kind != Kind::Combine)
        return degreeOfNumber(instruction, degrees);
    Degree degree;
    for (std::size_t i = 0; i < instruction.inputs.size(); i += 2)
        degree = commonDegree(
            degree, productDegree(degrees[instruction.inputs[i]], degrees[instruction.inputs[i + 1]]));
    return degree;
}

/// The vectors that are known before the instruction at `place`, and are still needed from there on.
std::vector<std::optional<Register>> vectorsAliveAt(const Program& program, std::size_t place) {
    std::set<Register> alive;
    for (const Carried& vector : program.vectors)
        alive.insert(vector.next);
    for (std::size_t i = program.pass.size(); i-- > place;) {
        alive.erase(program.pass[i].result);
        for (const Register input : program.pass[i].inputs)
            if (program.isVector[input])
                alive.insert(input);
    }
    if (program.output)
        alive.erase(program.vectors[*program.output].now);
    std::vector<std::optional<Register>> state(alive.begin(), alive.end());
    if (program.output) {
        state.resize(std::max(state.size(), *program.output));
        state.insert(state.begin() + static_cast<std::ptrdiff_t>(*program.output),
                     program.vectors[*program.output].now);
    }
    return state;
}

void measureLoops(std::vector<Instruction>& instructions) {
    std::vector<std::size_t> open;
    for (std::size_t i = 0; i < instructions.size(); ++i) {
        if (instructions[i].kind == Kind::Loop)
            open.push_back(i);
        if (instructions[i].kind != Kind::EndLoop)
            continue;
        instructions[open.back()].index = i - open.back();
        open.pop_back();
    }
}

void findStages(Program& program) {
    for (std::size_t i = 0; i < program.pass.size(); ++i)
        if (program.pass[i].kind == Kind::Gradient)
            program.gradients.push_back(i);
    program.states.emplace_back();
    for (const Carried& vector : program.vectors)
        program.states.front().emplace_back(vector.now);
    std::size_t size = program.vectors.size();
    for (std::size_t stage = 1; stage < program.stages(); ++stage)
        size = std::max(
            size, program.states.emplace_back(vectorsAliveAt(program, program.gradients[stage])).size());
    for (auto& state : program.states)
        state.resize(size);
}

} // namespace

void Program::finish() {
    std::vector<bool> live(isVector.size());
    for (const auto* const list : {&before, &pass})
        for (const Instruction& instruction : *list)
            live[instruction.result] = instruction.kind == Kind::Gradient ||
                                       (instruction.kind >= Kind::Loop && instruction.kind <= Kind::EndLoop);
    for (const auto& wanted : {watched, implicitStep})
        if (wanted)
            live[*wanted] = true;
    const Register measured = output ? vectors[*output].now : 0;
    live[measured] = live[measured] || output.has_value();
    const auto markInputs = [&live](const std::vector<Instruction>& instructions) {
        for (std::size_t i = instructions.size(); i-- > 0;)
            for (const Register input : instructions[i].inputs)
                live[input] = live[input] || live[instructions[i].result];
    };
    for (std::vector<bool> earlier; earlier != live;) {
        earlier = live;
        markInputs(pass);
        markInputs(before);
        for (const auto* const list : {&numbers, &vectors})
            for (const Carried& carried : *list)
                if (live[carried.now])
                    live[carried.first] = live[carried.next] = true;
    }
    for (auto* const list : {&before, &pass}) {
        std::erase_if(*list, [&live](const Instruction& instruction) { return !live[instruction.result]; });
        measureLoops(*list);
    }
    for (auto* const list : {&numbers, &vectors})
        std::erase_if(*list, [&live](const Carried& carried) { return !live[carried.now]; });
    if (output)
        output =
            static_cast<std::size_t>(std::ranges::find(vectors, measured, &Carried::now) - vectors.begin());
    findStages(*this);
}

std::span<const Instruction> Program::after(std::size_t stage) const {
    return std::span(pass)
        .first(stage + 1 < stages() ? gradients[stage + 1] : pass.size())
        .subspan(gradients[stage] + 1);
}

bool Program::has(Kind kind) const {
    return std::ranges::count(before, kind, &Instruction::kind) +
               std::ranges::count(pass, kind, &Instruction::kind) >
           0;
}

bool Program::reads(Register source) const {
    const auto readsIt = [source](const Instruction& instruction) {
        return std::ranges::count(instruction.inputs, source) > 0;
    };
    return std::ranges::any_of(before, readsIt) || std::ranges::any_of(pass, readsIt) ||
           std::ranges::any_of(numbers, [source](const Carried& number) {
               return number.first == source || number.next == source;
           });
}

bool Program::isZero(Register number) const {
    const auto found = std::ranges::find(before, number, &Instruction::result);
    return found != before.end() && found->kind == Kind::Constant && constants[found->index].number == 0;
}

bool Program::isLinear() const {
    const auto linear = [this](const Instruction& instruction) {
        switch (instruction.kind) {
        // These see only numbers. A number depends on a vector only through `Dot` and `Value`, which are not
        // listed.
        case Kind::Constant:
        case Kind::Apply:
        case Kind::Lookup:
        case Kind::Theta:
        // These choose among vectors, add them, or fetch the gradient.
        case Kind::Pick:
        case Kind::Combine:
        case Kind::Gradient:
        // The result of a prox is its input less a multiple of a subgradient.
        case Kind::Prox:
            return true;
        case Kind::Fill:
            return isZero(instruction.inputs[0]);
        default:
            return false;
        }
    };
    return std::ranges::all_of(before, linear) && std::ranges::all_of(pass, linear);
}

bool Program::solvesForNextGradient() const {
    const auto solve = std::ranges::find(pass, Kind::Question, &Instruction::kind);
    if (stages() != 1 || output || std::ranges::count(pass, Kind::Question, &Instruction::kind) != 1 ||
        solve->operation != Operation::ProxF || has(Kind::Loop))
        return false;
    return std::ranges::any_of(vectors, [&](const Carried& vector) {
        return vector.now == pass[gradients.front()].inputs[0] && vector.first == given::start &&
               vector.next == solve->result;
    });
}

bool Program::isProportional() const {
    std::vector<Degree> degrees(isVector.size(), 0);
    degrees[given::a] = degrees[given::h] = degrees[given::firstH] = 1;
    for (const Instruction& instruction : before)
        degrees[instruction.result] = degreeOf(*this, instruction, degrees);
    std::vector<Carried> all = numbers;
    all.insert(all.end(), vectors.begin(), vectors.end());
    for (const Carried& carried : all)
        degrees[carried.now] = degrees[carried.first];
    // Each can change twice: from nothing to a power, and on to NaN.
    for (std::size_t round = 0; round <= 2 * all.size(); ++round) {
        for (const Instruction& instruction : pass)
            degrees[instruction.result] = degreeOf(*this, instruction, degrees);
        for (const Carried& carried : all)
            degrees[carried.now] = commonDegree(degrees[carried.now], degrees[carried.next]);
    }
    return std::ranges::all_of(gradients, [&](std::size_t at) { return degrees[pass[at].result] == -1; }) &&
           (!output || degrees[vectors[*output].now] == 0);
}

} // namespace stepscope::rules
