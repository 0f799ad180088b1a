#pragma once

#include "core/method/capabilities.h"
#include "core/method/rule/numbers.h"

#include <algorithm>

namespace stepscope::rules {

/// Runs a linear rule on symbols: each vector is its weights on the carried vectors and on the gradient.
template <class T>
class LinearPasses {
public:
    /// Refers to `rule`. Adding a tiny `nudge` to n and to the carried numbers keeps weights from being
    /// exactly 0.
    LinearPasses(const BoundRule& rule, double scale, double nudge = 0)
        : program_(rule.program), numbers_(rule, scale), nudge_(nudge), size_(program_.vectors.size()),
          weights_(program_.isVector.size() * (size_ + 1)) {
        weightsOf(given::start)[0] = 1.0;
        execute(program_.before);
        numbers_.hand(&Carried::first);
        for (const Carried& number : program_.numbers)
            numbers_[number.now] += nudge;
        for (std::size_t i = 0; i < size_; ++i)
            weightsOf(program_.vectors[i].now)[i] = 1.0;
        weightsOf(program_.pass[program_.gradientAt].result)[size_] = 1.0 / T(scale);
    }

    /// The multiple of the start point that a carried vector begins as.
    [[nodiscard]] T firstOf(std::size_t vector) { return weightsOf(program_.vectors[vector].first)[0]; }

    /// Appends the next pass, laid out as in `StateSpace`.
    void appendNext(std::vector<T>& passes) {
        numbers_.setPass(n_ + nudge_);
        append(passes);
        numbers_.hand(&Carried::next);
        n_ += 1.0;
    }

    /// For a rule whose carried numbers only count.
    void appendAt(const T& n, std::vector<T>& passes) {
        numbers_.jumpTo(n);
        append(passes);
    }

private:
    std::span<T> weightsOf(Register vector) {
        return std::span(weights_).subspan(vector * (size_ + 1), size_ + 1);
    }

    void append(std::vector<T>& passes) {
        execute(program_.pass);
        std::ranges::copy(weightsOf(program_.pass[program_.gradientAt].inputs[0]).first(size_),
                          std::back_inserter(passes));
        for (const Carried& vector : program_.vectors)
            passes.push_back(weightsOf(vector.next)[size_]);
        for (const Carried& vector : program_.vectors)
            std::ranges::copy(weightsOf(vector.next).first(size_), std::back_inserter(passes));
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

    /// Vectors that are filled with 0 keep the weights that they start with.
    void execute(const std::vector<Instruction>& instructions) {
        for (const Instruction& instruction : instructions) {
            if (instruction.onNumbers())
                numbers_.execute(instruction);
            else if (instruction.kind == Instruction::Kind::Combine)
                combine(instruction);
            else if (instruction.kind == Instruction::Kind::Pick)
                std::ranges::copy(
                    weightsOf(instruction.inputs[numbers_[instruction.inputs[2]] != 0.0 ? 0 : 1]),
                    weightsOf(instruction.result).begin());
        }
    }

    const Program& program_;
    Numbers<T> numbers_;
    double nudge_;
    std::size_t size_;
    std::vector<T> weights_;
    T n_ = 0.0;
};

/// The first `count` passes. Throws an input error if, within the run's `iterations`, a weight is not finite
/// or a start at a minimiser is moved.
StateSpace stateSpaceFrom(const BoundRule& rule, double scale, std::size_t count, std::size_t iterations,
                          const Task& task);

} // namespace stepscope::rules
