#pragma once

#include "core/base/text.h"
#include "core/method/equations/notation.h"

// The objective has one function f and at most one term r. A paper's ∇ and prox name their functions freely,
// so these names are checked against each other here.
namespace stepscope::equations {

/// What kind of term the equations were written for.
enum class TermUse { None, Prox, Projection, SoftThreshold };

/// The operator that the word at `position` begins, if it is one of those that stand for a prox.
TermUse operatorAt(std::span<const Token> tokens, std::size_t position, const Notation& notation);

class FunctionNames {
public:
    /// For the f of ∇f. It may be empty.
    void noteGradient(const std::string& name, Place place);
    /// Takes the scripts of an operator, such as the "t r" of prox_{t r}, and notes its term. Returns the
    /// tokens of the step, which are none if no step is written.
    Tokens noteOperator(TermUse use, std::span<const Token> script, const Notation& notation, Place place);
    /// The function of the last operator. It may be empty.
    [[nodiscard]] const std::string& lastOperand() const { return operators_.back().function; }
    /// The name of the smooth function, as far as the equations have been read.
    [[nodiscard]] std::string objective() const { return smooth_.empty() ? "f" : smooth_; }
    /// Once all equations are read. Throws an input error if there are two terms.
    [[nodiscard]] TermUse finish() const;

private:
    struct Operator {
        std::string function;
        Place place;
        TermUse use = TermUse::None;
    };

    std::string smooth_;
    std::vector<Operator> operators_;
};

} // namespace stepscope::equations
