#pragma once

#include "core/method/rule/program.h"

namespace stepscope::rules {

/// A value while its statement is compiled: a number, or a sum of vectors that has not been worked out yet.
struct Operand {
    /// weight · vector, or weight · (vector − less).
    struct Term {
        Register weight = 0;
        Register vector = 0;
        std::optional<Register> less;
    };

    Register number = 0;
    std::vector<Term> terms;

    [[nodiscard]] bool isVector() const { return !terms.empty(); }
};

/// Writes a program's instructions. Sums of scaled vectors are collected in an `Operand` until their value is
/// needed. So x - a*g + b*(x - x_old) becomes one instruction, which is one loop over the components.
class Emitter {
public:
    explicit Emitter(Program& program);

    /// From now on, instructions go into the pass. Numbers that are the same in every pass still go into
    /// `before`.
    void beginPass() { inPass_ = true; }
    void setLine(int line) { line_ = line; }
    Register newRegister(bool vector, bool varies);
    Register emit(Instruction instruction, bool vector);
    /// The variable of a loop, with this first value. It equals no other register.
    Register loopVariable(Register first);
    void store(Register variable, Register value);
    Register constant(const FormulaNode& node);
    [[nodiscard]] Operand operandOf(Register source) const;
    /// Writes the instructions that compute the operand, and returns the register of the result.
    Register registerOf(const Operand& operand);
    /// A number fills every component.
    Register vectorOf(const Operand& operand);

    Operand apply(Operation operation, const Operand& left, const Operand& right);
    Operand choose(const Operand& condition, const Operand& yes, const Operand& no);

    /// Whether two registers were worked out in the same way from the same values.
    [[nodiscard]] bool areEqual(Register first, Register second) const {
        return firstEqual_[first] == firstEqual_[second];
    }

private:
    Register applyToNumbers(Operation operation, Register left, Register right);
    Operand negated(Operand operand);
    Operand scaled(Operation operation, const Operand& vector, Register number);
    std::optional<Operand> linear(Operation operation, const Operand& left, const Operand& right);

    Program& program_;
    bool inPass_ = false;
    int line_ = 0;
    std::vector<Register> firstEqual_;
    std::map<Vector, Register> recipes_; ///< An instruction as a list of numbers, and its first result.
    Register one_;
    Register minusOne_;
};

} // namespace stepscope::rules
