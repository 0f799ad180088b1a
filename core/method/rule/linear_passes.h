#pragma once

#include "core/method/capabilities.h"
#include "core/method/rule/numbers.h"

#include <algorithm>

namespace stepscope::rules {

/// Runs a linear rule on symbols: each vector is its weights on the vectors that a stage starts with, and on
/// that stage's gradient. Each stage becomes one pass of a `StateSpace`. With T = Weight, it gives the
/// formulas of a `LinearPass`.
template <class T>
class LinearPasses {
public:
    /// Refers to `rule`. Adding a tiny `nudge` to n and to the carried numbers keeps weights from being
    /// exactly 0.
    LinearPasses(const BoundRule& rule, double scale, double nudge = 0)
        : program_(rule.program), numbers_(rule, scale), nudge_(nudge), size_(program_.states.front().size()),
          perGradient_(1.0 / T(scale)), weights_(program_.isVector.size() * (size_ + 1)) {
        weightsOf(given::start)[0] = 1.0;
        execute(program_.before);
        numbers_.hand(&Carried::first);
        for (const Carried& number : program_.numbers)
            numbers_[number.now] += nudge;
    }

    /// The multiple of the start point that a vector of the state begins as.
    [[nodiscard]] T firstOf(std::size_t vector) {
        return vector < program_.vectors.size() ? weightsOf(program_.vectors[vector].first)[0] : T(0.0);
    }

    /// Appends the next iteration, laid out as in `StateSpace`.
    void appendNext(std::vector<T>& passes) {
        numbers_.setPass(n_ + nudge_);
        append(stage_, passes);
        if (++stage_ < program_.stages())
            return;
        stage_ = 0;
        numbers_.hand(&Carried::next);
        n_ += 1.0;
    }

    /// Appends all stages of pass n, in which the carried numbers have these values. Returns their next ones.
    std::vector<T> appendPass(const T& n, std::vector<T> carried, std::vector<T>& passes) {
        numbers_.setPass(n);
        for (std::size_t i = 0; i < carried.size(); ++i)
            numbers_[program_.numbers[i].now] = carried[i];
        for (std::size_t stage = 0; stage < program_.stages(); ++stage)
            append(stage, passes);
        for (std::size_t i = 0; i < carried.size(); ++i)
            carried[i] = numbers_[program_.numbers[i].next];
        return carried;
    }

    /// The value that a carried number begins with.
    [[nodiscard]] const T& firstNumber(std::size_t number) const {
        return numbers_[program_.numbers[number].first];
    }

    /// Of the pass that was appended last, in units of a.
    [[nodiscard]] std::optional<T> implicitStep() const {
        return program_.implicitStep ? std::optional<T>(numbers_[*program_.implicitStep] * perGradient_)
                                     : std::nullopt;
    }

private:
    std::span<T> weightsOf(Register vector) {
        return std::span(weights_).subspan(vector * (size_ + 1), size_ + 1);
    }

    void setSymbol(Register vector, std::size_t place, const T& weight) {
        std::ranges::fill(weightsOf(vector), T(0.0));
        weightsOf(vector)[place] = weight;
    }

    /// A weight of the vector that has this place in the state after the stage.
    T weightAfter(std::size_t stage, std::size_t place, std::size_t symbol) {
        if (stage + 1 == program_.stages())
            return place < program_.vectors.size() ? weightsOf(program_.vectors[place].next)[symbol] : T(0.0);
        const std::optional<Register> vector = program_.states[stage + 1][place];
        return vector ? weightsOf(*vector)[symbol] : T(0.0);
    }

    void append(std::size_t stage, std::vector<T>& passes) {
        for (std::size_t i = 0; i < size_; ++i)
            if (const std::optional<Register> vector = program_.states[stage][i])
                setSymbol(*vector, i, T(1.0));
        if (stage == 0)
            execute(std::span(program_.pass).first(program_.gradients.front()));
        const Instruction& gradient = program_.pass[program_.gradients[stage]];
        setSymbol(gradient.result, size_, perGradient_);
        execute(program_.after(stage));
        std::ranges::copy(weightsOf(gradient.inputs[0]).first(size_), std::back_inserter(passes));
        for (std::size_t i = 0; i < size_; ++i)
            passes.push_back(weightAfter(stage, i, size_));
        for (std::size_t i = 0; i < size_; ++i)
            for (std::size_t j = 0; j < size_; ++j)
                passes.push_back(weightAfter(stage, i, j));
    }

    void combine(const Instruction& sum) {
        const std::span<T> base = weightsOf(sum.inputs[1]);
        const std::span<T> out = weightsOf(sum.result);
        for (std::size_t j = 0; j <= size_; ++j) {
            out[j] = numbers_[sum.inputs[0]] * base[j];
            for (std::size_t term = 1; 2 * term < sum.inputs.size(); ++term) {
                const T& weight = weightsOf(sum.inputs[(2 * term) + 1])[j];
                out[j] += numbers_[sum.inputs[2 * term]] * (term <= sum.index ? T(weight - base[j]) : weight);
            }
        }
    }

    void execute(std::span<const Instruction> instructions) {
        for (const Instruction& instruction : instructions) {
            if (instruction.onNumbers())
                numbers_.execute(instruction);
            else if (instruction.kind == Instruction::Kind::Combine)
                combine(instruction);
            else if (instruction.kind == Instruction::Kind::Fill)
                setSymbol(instruction.result, 0, T(0.0));
            else if (instruction.kind == Instruction::Kind::Pick)
                std::ranges::transform(weightsOf(instruction.inputs[0]), weightsOf(instruction.inputs[1]),
                                       weightsOf(instruction.result).begin(), [&](const T& yes, const T& no) {
                                           return chosen(numbers_[instruction.inputs[2]], yes, no);
                                       });
        }
    }

    const Program& program_;
    Numbers<T> numbers_;
    double nudge_;
    std::size_t size_;
    T perGradient_;
    std::vector<T> weights_;
    T n_ = 0.0;
    std::size_t stage_ = 0;
};

/// The pass with its weights as formulas in n.
Capability<LinearPass> linearPassOf(const BoundRule& rule, double scale);

/// The first `count` passes. For an implicit rule, one comes before them that takes the gradient at the
/// start. Throws an input error if, within the run's `iterations`, a weight is not finite or a start at a
/// minimiser is moved.
StateSpace stateSpaceFrom(const BoundRule& rule, double scale, std::size_t count, std::size_t iterations,
                          const Task& task);

} // namespace stepscope::rules
