#pragma once

#include "core/method/rule/emitter.h"

#include <set>

namespace stepscope::rules {

/// Compiles what a rule asks about f. A gradient of the pass is an iteration, and brings the value at its
/// point. Everything else is a `Question` that is answered on the side.
class Questions {
public:
    using Calls = std::set<const FormulaNode*>;

    /// `leading` has the calls of f that are the first to ask about a point whose gradient the pass takes
    /// later. Without it, every call is taken for such a one, and `leadingCalls` then tells which really are.
    Questions(Emitter& emitter, std::optional<Calls> leading)
        : emitter_(emitter), leading_(std::move(leading)) {}

    /// `onTheSide` is true in `before` and in loops, where there are no iterations. A gradient or value
    /// that the pass has had before is not asked for again.
    Register gradient(Register point, bool onTheSide, Place place);
    Register value(const FormulaNode& call, Register point, bool onTheSide);
    Register ask(Operation operation, std::vector<Register> inputs);

    [[nodiscard]] bool hasGradient() const;
    /// Nothing if every call of f was taken rightly.
    [[nodiscard]] std::optional<Calls> leadingCalls() const;

private:
    struct Known {
        Register point = 0;
        std::optional<Register> gradient;
        std::optional<Register> value;
        const FormulaNode* firstAskedBy = nullptr; ///< Set if that was a call of f.
        bool gradientIsUsed = false;
    };

    Known* find(Register point);

    Emitter& emitter_;
    std::optional<Calls> leading_;
    std::vector<Known> known_;
};

} // namespace stepscope::rules
