// Runs a method that is given by its rows. With k steps, row n is
//
//     x[n+k] = −Σ α_j x[n+j] − h Σ β_j ∇f(x[n+j]),   for j = 0 … k − 1.
//
// An implicit row also has the term −h β_k ∇f(x[n+k]), which makes it an equation for the new point.
//
// A run needs its last k points and their gradients. They live in a ring of slots, and `history_` says
// which slot holds which. At the start and after a restart, all k are the same point.
#include "core/solver/stepper.h"

#include "core/base/input_error.h"
#include "core/base/invariant.h"
#include "core/kernels/kernels.h"
#include "core/method/calculus.h"
#include "core/method/capabilities.h"

#include <algorithm>
#include <cmath>

namespace stepscope {
namespace {

/// Gives a `Stepper` the interface that rules and line searches have too. Under a term, a restart goes by
/// F and the gradient mapping, which `judgeBy` supplies, and not by the f that was evaluated. An analysis is
/// about a run from a single point, so it leaves out any earlier points that the user gave as a history.
class RowIteration final : public Iteration {
public:
    RowIteration(const Method& method, const IterationSetup& setup)
        : stepper_(method, setup.restart, setup.start), prox_(setup.prox),
          calculus_(method.implicit() ? setup.calculus : nullptr), scratch_(prox_ ? setup.start.size() : 0) {
        if (const auto& run = capabilitiesOf(method).run; run && run->history && !setup.asAnalysed)
            stepper_.setHistory(*run->history);
    }

    [[nodiscard]] Evaluation pending() override { return stepper_.newest(); }
    void judgeBy(const Evaluation& measured) override { measured_ = measured; }
    Evaluation accept(const Evaluation& evaluated) override {
        const Evaluation& judged = measured_ ? *measured_ : evaluated;
        stepper_.accept(judged.value, judged.gradient);
        return evaluated;
    }
    void advance() override {
        if (prox_)
            stepper_.advance(prox_, scratch_);
        else if (calculus_ != nullptr)
            stepper_.advance(*calculus_);
        else
            stepper_.advance();
    }
    [[nodiscard]] std::span<const double> previousPoint() override { return stepper_.previousPoint(); }
    [[nodiscard]] std::size_t n() const override { return stepper_.n(); }
    [[nodiscard]] double time() const override { return stepper_.time(); }

private:
    Stepper stepper_;
    Prox prox_;
    Calculus* calculus_;
    Vector scratch_;
    std::optional<Evaluation> measured_;
};

} // namespace

std::unique_ptr<Iteration> startIteration(const Method& method, const IterationSetup& setup) {
    const auto& run = capabilitiesOf(method).run;
    if (usesCalculus(method) && setup.calculus == nullptr)
        throw InputError("method", run->calculusFor + " needs the objective itself, so run it with solve");
    if (run && setup.prox && run->startWithProx)
        return run->startWithProx(method, setup);
    if (run && run->start)
        return run->start(method, setup);
    return std::make_unique<RowIteration>(method, setup);
}

Stepper::Stepper(const Method& method, Restart restart, std::span<const double> start)
    : method_(&method), restart_(restart, restartPeriodOf(method)), steps_(method.steps()),
      dimension_(start.size()), stride_(alignedLength(start.size())),
      slots_(std::max<std::size_t>(steps_, 2)), storage_(2 * slots_ * stride_) {
    std::ranges::copy(start, point(0).begin());
}

void Stepper::setHistory(const History& history) {
    STEPSCOPE_ASSERT(n_ == 0 && history.points.size() == (steps_ - 1) * dimension_ &&
                     history.gradients.size() == history.points.size());
    // The start has slot 0, so the oldest point gets the slot that is overwritten next.
    for (std::size_t j = 0; j + 1 < steps_; ++j) {
        history_[j] = j + 1;
        std::copy_n(&history.points[j * dimension_], dimension_, point(j + 1).begin());
        std::copy_n(&history.gradients[j * dimension_], dimension_, gradient(j + 1).begin());
    }
}

void Stepper::advance() {
    const Row row = method_->row(n_);
    const double h = method_->scale() * row.step;
    previous_ = history_[steps_ - 1];

    // The row is applied as a change from the newest point, so that the rounding of Σ α_j does not scale x.
    // `moves` are the terms in older points, and `pulls` those in gradients.
    std::array<kernels::Term, mostSteps> moves;
    std::array<kernels::Term, mostSteps> pulls;
    std::size_t moveCount = 0;
    std::size_t pullCount = 0;
    newestWeight_ = 0;
    for (std::size_t j = 0; j < steps_; ++j) {
        newestWeight_ += history_[j] == previous_ ? h * row.beta[j] : 0;
        if (row.alpha[j] != 0 && history_[j] != previous_)
            moves[moveCount++] = {-row.alpha[j], point(history_[j]).data()};
        if (row.beta[j] != 0)
            pulls[pullCount++] = {-h * row.beta[j], gradient(history_[j]).data()};
    }

    // Slots are taken in turn, so the new point overwrites the oldest, but never the one before it.
    const std::size_t slot = previous_ + 1 == slots_ ? 0 : previous_ + 1;
    kernels::combine(point(slot), constantShare(row), point(previous_).data(),
                     std::span(moves).first(moveCount), std::span(pulls).first(pullCount));
    std::shift_left(history_.begin(), history_.begin() + static_cast<std::ptrdiff_t>(steps_), 1);
    history_[steps_ - 1] = slot;
    implicitWeight_ = h * row.beta[steps_];
    time_ += h;
    ++n_;
}

void Stepper::advance(const Prox& prox, std::span<double> scratch) {
    advance();
    const ProximalForm form(prox, point(history_[steps_ - 1]), newestWeight_, scratch);
    // The new point is now prox(z, t). Later rows must use g + s in place of the gradient g that led to it,
    // where s = (z − prox(z, t))/t. A one-step method never reads g again.
    if (steps_ > 1)
        form.addSubgradient(gradient(previous_), 1);
}

void Stepper::advance(Calculus& calculus) {
    advance();
    calculus.implicitStep(point(history_[steps_ - 1]), implicitWeight_);
}

bool Stepper::accept(double value) {
    return accept(value, newest().gradient);
}

bool Stepper::accept(double value, std::span<const double> gradient) {
    const bool restarts = restart_.isDue(n_, value, gradient, newest().point, point(previous_));
    if (restarts) {
        history_.fill(history_[steps_ - 1]);
        n_ = 0;
    }
    return restarts;
}

} // namespace stepscope
