// A run's oracle is built in up to three layers, from the inside:
//
//   1. `ExactOracle` gives ∇f, or `BatchOracle` gives the gradient for a random sample of the data.
//   2. `NoisyOracle` adds a random error.
//   3. `TermOracle` offers the prox of the term r, for a problem F = f + r.
//
// The method sees the inexact gradients, but the values that are recorded are always exact.
#include "core/solver/oracles.h"

#include "core/base/random.h"
#include "core/kernels/kernels.h"
#include "core/objective/composite.h"
#include "core/objective/linear_model.h"
#include "core/solver/sampling.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace stepscope {
namespace {

/// Errors and batches depend on the seed and the draw's number, and not on the method. Generated data has the
/// random streams from 0 up, and may have the same seed.
constexpr std::uint64_t firstDrawStream = 1ULL << 62U;
/// If a gradient of a quadratic takes more multiplications than this, `answerOnOutput` saves one evaluation.
/// A cheaper gradient is always evaluated, which keeps small examples exact to the last bit.
constexpr double workWorthExtrapolating = 1e6;

class ExactOracle final : public Oracle {
public:
    ExactOracle(const Objective& objective, const Task& task) : calculus_(calculusOf(objective, task)) {
        if (const Objective::Traits traits = objective.traits();
            traits.quadratic && traits.work > workWorthExtrapolating)
            older_.resize(objective.dimension());
    }

    void request(const Query& query, std::vector<Evaluation>& pass) override {
        place_ = pass.size();
        if (!followsFromOutput(query))
            pass.push_back(query.next);
        if (query.output)
            pass.push_back(*query.output);
    }

    void answer(Query& query, std::span<const Evaluation> pass) override {
        query.next.value = pass[place_].value;
        if (query.output)
            answerOnOutput(query, pass);
        query.takeAsExact();
    }

    [[nodiscard]] Calculus* calculus() override { return &calculus_; }

private:
    [[nodiscard]] bool followsFromOutput(const Query& query) const {
        return query.momentum && (*query.momentum == 0 || !older_.empty());
    }

    /// FISTA is measured at x and takes its gradient at y = x + β(x − x⁻). The gradient of a quadratic is
    /// affine, so ∇f(y) = ∇f(x) + β(∇f(x) − ∇f(x⁻)). Each ∇f(x) is fresh, so rounding errors do not add up.
    void answerOnOutput(Query& query, std::span<const Evaluation> pass) {
        const bool follows = followsFromOutput(query);
        query.output->value = pass[place_ + (follows ? 0 : 1)].value;
        const kernels::Term back{-query.momentum.value_or(0), older_.data()};
        if (follows)
            kernels::combine(query.next.gradient, 1, query.output->gradient.data(),
                             {&back, back.weight != 0 ? 1U : 0U}, {});
        std::copy_n(query.output->gradient.begin(), older_.size(), older_.begin());
    }

    Calculus calculus_;
    std::size_t place_ = 0; ///< Where this oracle's first point is in the pass.
    Vector older_;          ///< The gradient at the output before. Empty unless f is a large quadratic.
};

/// Gives the method the mean over some rows of the data. The true f costs far more, so it is found only when
/// it is measured.
class BatchOracle final : public Oracle {
public:
    BatchOracle(const RidgeModel& model, const Sampling& sampling, std::size_t draw)
        : model_(model), shuffling_(sampling.seed, firstDrawStream + (2 * draw) + 1),
          order_(model.matrix().shape().rows), batch_(sampling.batch), trueGradient_(model.dimension()) {
        std::iota(order_.begin(), order_.end(), 0);
    }

    void request(const Query& query, std::vector<Evaluation>& pass) override {
        place_ = pass.size();
        if (query.measures)
            pass.push_back({query.output.value_or(query.next).point, trueGradient_});
    }

    void answer(Query& query, std::span<const Evaluation> pass) override {
        drawBatch();
        model_.evaluateBatch(batch_, query.next, scratch_);
        if (query.seesOutput)
            model_.evaluateBatch(batch_, *query.output, scratch_);
        query.takeAsExact();
        if (query.measures) {
            query.measured = pass[place_];
        } else if (!(query.next.value <= query.alarm)) {
            query.measures = true;
            query.measured = {query.shown().point, trueGradient_,
                              model_.evaluate(query.shown().point, trueGradient_)};
        }
    }

private:
    /// The shuffle is Fisher and Yates's, made as the rows are needed. A batch may end one pass over the data
    /// and begin the next.
    void drawBatch() {
        for (std::size_t& row : batch_) {
            used_ = used_ == order_.size() ? 0 : used_;
            const auto pick =
                static_cast<std::size_t>(shuffling_.uniform() * static_cast<double>(order_.size() - used_));
            std::swap(order_[used_], order_[std::min(used_ + pick, order_.size() - 1)]);
            row = order_[used_++];
        }
    }

    const RidgeModel& model_;
    Random shuffling_;
    std::vector<std::size_t> order_;
    std::size_t used_ = 0; ///< How many rows of `order_` this epoch has used.
    std::vector<std::size_t> batch_;
    Vector trueGradient_;
    Vector scratch_;
    std::size_t place_ = 0;
};

/// Changes the answers of another oracle.
class WrappingOracle : public Oracle {
public:
    explicit WrappingOracle(std::unique_ptr<Oracle> inner) : inner_(std::move(inner)) {}

    void request(const Query& query, std::vector<Evaluation>& pass) final { inner_->request(query, pass); }
    void answer(Query& query, std::span<const Evaluation> pass) final {
        inner_->answer(query, pass);
        amend(query);
    }

protected:
    [[nodiscard]] Oracle& inner() { return *inner_; }

private:
    virtual void amend(Query& query) = 0;

    std::unique_ptr<Oracle> inner_;
};

/// Adds a normal error ε with E‖ε‖² = σ² to the gradients that the method sees.
class NoisyOracle final : public WrappingOracle {
public:
    NoisyOracle(std::unique_ptr<Oracle> inner, std::size_t dimension, const Sampling& sampling,
                std::size_t draw)
        : WrappingOracle(std::move(inner)),
          deviation_(sampling.noise / std::sqrt(static_cast<double>(dimension))),
          errors_(sampling.seed, firstDrawStream + (2 * draw)), error_(dimension), trueGradient_(dimension) {}

private:
    void amend(Query& query) override {
        if (query.measures) {
            std::ranges::copy(query.measured.gradient, trueGradient_.begin());
            query.measured.gradient = trueGradient_;
        }
        errors_.fillNormal(error_);
        const kernels::Term error{deviation_, error_.data()};
        kernels::combine(query.next.gradient, 1, query.next.gradient.data(), {}, {&error, 1});
        if (query.seesOutput)
            kernels::combine(query.output->gradient, 1, query.output->gradient.data(), {}, {&error, 1});
    }

    double deviation_; ///< Of each component's error.
    Random errors_;
    Vector error_;
    Vector trueGradient_;
};

/// Offers the prox of r. The curves and the restart test then get F = f + r in place of f. In place of ∇f
/// they get the gradient mapping L·(x − prox(x − ∇f(x)/L, 1/L)), which is 0 at a minimiser of F.
class TermOracle final : public WrappingOracle {
public:
    TermOracle(std::unique_ptr<Oracle> inner, const Composite& composite, const Task& task)
        : WrappingOracle(std::move(inner)), term_(composite.term()),
          smoothness_(composite.mappingScale(task)), trueMapping_(composite.dimension()),
          seenMapping_(trueMapping_), scratch_(trueMapping_) {}

    [[nodiscard]] Prox prox() override {
        return [this](std::span<double> v, double t) { term_.prox(v, t); };
    }
    [[nodiscard]] Calculus* calculus() override { return inner().calculus(); }

private:
    void amend(Query& query) override {
        const bool seesTruth =
            query.measures && query.judged.gradient.data() == query.measured.gradient.data();
        if (query.measures)
            query.measured = withTerm(query.measured, trueMapping_);
        if (query.judges)
            query.judged = seesTruth ? query.measured : withTerm(query.judged, seenMapping_);
    }

    Evaluation withTerm(const Evaluation& smooth, Vector& mapping) {
        gradientMapping(term_, smooth, smoothness_, mapping, scratch_);
        return {smooth.point, mapping, smooth.value + term_.value(smooth.point)};
    }

    const ProximalTerm& term_;
    double smoothness_; ///< The L of the gradient mapping.
    Vector trueMapping_;
    Vector seenMapping_;
    Vector scratch_;
};

} // namespace

Calculus calculusOf(const Objective& objective, const Task& task) {
    return {[&objective, &task](Evaluation& at) { objective.evaluateAll({&at, 1}, task); },
            [&objective, &task](std::span<const double> x) { return objective.hessianAt(x, task); }, task};
}

Calculus calculusOfSlopes(double right, double left) {
    return Calculus([right, left](std::span<double> z, double t) {
        for (double& entry : z)
            entry /= 1 + (t * (entry > 0 ? right : left));
    });
}

std::unique_ptr<Oracle> oracleFor(const Objective& objective, const Sampling& sampling, std::size_t draw,
                                  const Task& task) {
    std::unique_ptr<Oracle> oracle;
    if (sampling.batch > 0)
        oracle = std::make_unique<BatchOracle>(*meanOverRowsOf(objective), sampling, draw);
    else
        oracle = std::make_unique<ExactOracle>(objective, task);
    if (sampling.noise > 0)
        oracle = std::make_unique<NoisyOracle>(std::move(oracle), objective.dimension(), sampling, draw);
    if (const Composite* const composite = compositeOf(objective))
        oracle = std::make_unique<TermOracle>(std::move(oracle), *composite, task);
    return oracle;
}

} // namespace stepscope
