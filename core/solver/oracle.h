#pragma once

#include "core/base/numbers.h"
#include "core/method/calculus.h"
#include "core/method/iteration.h"

// An oracle is all that a method learns of its problem. The plain one evaluates an objective. Noise,
// mini-batches and a non-smooth term r each wrap another oracle or take its place (oracles.h), so neither a
// method nor the driver has code for them. An analysis makes up its own function with `FunctionOracle`.
//
// An iteration may involve two points. FISTA with a term takes its gradient at y, which is `next` below, but
// its curve shows x, which is `output`. A "pass" here is the list of points that are evaluated together.
namespace stepscope {

/// What one iteration asks, and the answers. Gradients go into the method's own vectors.
struct Query {
    Evaluation next;                  ///< The point whose gradient the method needs.
    std::optional<Evaluation> output; ///< The point that is measured, if that is another one.
    /// The β for which next = output + β·(output − the previous output), if there is one.
    std::optional<double> momentum;
    bool seesOutput = false; ///< Whether the method may restart at the output, and so needs its gradient too.
    bool judges = false;     ///< Whether an adaptive restart needs `judged`.
    /// Whether `measured` is wanted. The oracle also sets this if the method sees a value above `alarm`.
    bool measures = true;
    double alarm = infinity;

    Evaluation judged;   ///< What the restart test reads. It includes the noise and the term.
    Evaluation measured; ///< The truth, without noise. Under a term, it is F and the gradient mapping.

    [[nodiscard]] Evaluation& shown() { return output ? *output : next; }
    [[nodiscard]] bool needsOutput() const { return output && (measures || seesOutput); }
    /// For an oracle that has evaluated the points themselves.
    void takeAsExact() {
        judged = seesOutput ? *output : next;
        measured = shown();
    }
};

class Oracle {
public:
    Oracle() = default;
    Oracle(const Oracle&) = delete;
    Oracle& operator=(const Oracle&) = delete;
    virtual ~Oracle() = default;

    /// Adds the points that it needs to `pass`. The caller evaluates the objective at the points of all its
    /// runs together, so that the data is read only once.
    virtual void request(const Query& /*query*/, std::vector<Evaluation>& /*pass*/) {}
    virtual void answer(Query& query, std::span<const Evaluation> pass) = 0;
    /// Empty without a term.
    [[nodiscard]] virtual Prox prox() { return {}; }
    /// Null unless the gradients are exact.
    [[nodiscard]] virtual Calculus* calculus() { return nullptr; }
};

/// Answers at once, from a function that fills in a point's gradient, and its value if a restart needs that.
class FunctionOracle final : public Oracle {
public:
    explicit FunctionOracle(std::function<void(Evaluation&)> evaluate, Prox prox = {},
                            std::optional<Calculus> calculus = {})
        : evaluate_(std::move(evaluate)), prox_(std::move(prox)), calculus_(std::move(calculus)) {}

    void answer(Query& query, std::span<const Evaluation> /*pass*/) override {
        evaluate_(query.next);
        if (query.needsOutput())
            evaluate_(*query.output);
        query.takeAsExact();
    }
    [[nodiscard]] Prox prox() override { return prox_; }
    [[nodiscard]] Calculus* calculus() override { return calculus_ ? &*calculus_ : nullptr; }

private:
    std::function<void(Evaluation&)> evaluate_;
    Prox prox_;
    std::optional<Calculus> calculus_;
};

} // namespace stepscope
