#include "core/kernels/kernels.h"
#include "core/method/descent.h"

#include <algorithm>

namespace stepscope::methods {
namespace {

/// The update divides by this product, which must not overflow.
constexpr double leastCurvatureProduct = 1e-290;

/// L-BFGS, with the two-loop recursion of Nocedal (1980). A library's version could not share its passes over
/// the data with other runs.
class LimitedMemoryBfgs final : public Descent {
public:
    LimitedMemoryBfgs(std::size_t memory, double scale, const IterationSetup& setup)
        : Descent(scale, 0.9, setup.start),
          pairs_(memory, {Vector(setup.start.size()), Vector(setup.start.size())}) {}

private:
    struct Pair {
        Vector move;
        Vector change; ///< Of the gradient.
        double product = 0;
        double weight = 0;
    };

    static void addTo(Vector& sum, double weight, const Vector& vector) {
        const kernels::Term term{weight, vector.data()};
        kernels::combine(sum, 1, sum.data(), {}, {&term, 1});
    }

    void forget() override { kept_ = 0; }

    double turn(const Place& from, const Place& to, double step, Vector& direction) override {
        // Without curvature along the move, the estimate would not stay positive definite.
        if (const double product =
                step * kernels::dotWithDifference(direction, to.gradient.data(), from.gradient.data());
            product > leastCurvatureProduct) {
            std::ranges::rotate(pairs_, pairs_.end() - 1);
            kernels::combine(pairs_[0].move, step, direction.data(), {}, {});
            std::ranges::transform(to.gradient, from.gradient, pairs_[0].change.begin(), std::minus());
            pairs_[0].product = product;
            kept_ = std::min(kept_ + 1, pairs_.size());
        }
        kernels::combine(direction, -1, to.gradient.data(), {}, {});
        if (kept_ == 0)
            return step;
        for (Pair& pair : std::span(pairs_).first(kept_)) {
            pair.weight = kernels::dot(pair.move, direction) / pair.product;
            addTo(direction, -pair.weight, pair.change);
        }
        kernels::combine(direction, pairs_[0].product / kernels::dot(pairs_[0].change, pairs_[0].change),
                         direction.data(), {}, {});
        for (std::size_t i = kept_; i-- > 0;)
            addTo(direction, pairs_[i].weight - kernels::dot(pairs_[i].change, direction) / pairs_[i].product,
                  pairs_[i].move);
        return 1;
    }

    std::vector<Pair> pairs_; ///< Newest first.
    std::size_t kept_ = 0;
};

} // namespace

MethodKind lBfgs() {
    return withDescent(
        {.key = "l-bfgs",
         .label = "L-BFGS",
         .help = "A quasi-Newton method with a line search. Each gradient counts as an iteration, and a is "
                 "the first trial step.",
         .parameters = {{.key = "memory",
                         .label = "memory",
                         .help = "How many moves it learns the curvature from.",
                         .kind = ValueKind::Integer,
                         .fallback = 10.0,
                         .allowed = {1, 1000},
                         .slider = {1, 50}}}},
        [](const Settings& run, double scale, const IterationSetup& setup) {
            return std::make_unique<LimitedMemoryBfgs>(run.count("memory"), scale, setup);
        },
        [](const Settings& run) { return (2 * run.count("memory")) + 5; });
}

} // namespace stepscope::methods
