#include "core/method/calculus.h"

#include "core/base/numbers.h"
#include "core/kernels/kernels.h"
#include "core/numerics/symmetric_solve.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

namespace stepscope {
namespace {

/// A point of the line x + td: t, φ(t) = f(x + td) and φ′(t).
struct LinePoint {
    double t = 0;
    double value = 0;
    double slope = 0;
};

/// Finds a minimum of φ by keeping it between a point `low` where φ falls, and a point `high` where φ rises
/// or is higher. Where the slopes at both ends differ in sign, it takes secant steps on φ′, by the Illinois
/// rule.
class LineSearch {
public:
    LineSearch(Calculus& calculus, std::span<const double> x, std::span<const double> d)
        : calculus_(calculus), x_(x), d_(d), point_(x.size()), gradient_(x.size()), low_(at(0)),
          first_(low_) {}

    /// Nothing if f falls for ever.
    std::optional<double> run() {
        static constexpr double growth = 3;
        if (!(first_.slope < 0))
            return 0;
        calculus_.hessianAt(x_)(d_, gradient_);
        const double newton = -first_.slope / kernels::dot(d_, gradient_);
        LinePoint high = at(std::isnormal(newton) && newton > 0 ? newton : 1);
        for (; isFalling(high) && !isFlat(high); high = at(growth * high.t)) {
            low_ = high;
            if (!(kernels::norm(point_) < farthest))
                return std::nullopt;
        }
        return isFlat(high) ? high.t : narrowed(high);
    }

private:
    /// Where f is taken to fall for ever. Its square is still a double.
    static constexpr double farthest = 1e100;
    /// A slope below this share of the first one is 0.
    static constexpr double flatShare = 1e-13;

    LinePoint at(double t) {
        const kernels::Term move{t, d_.data()};
        kernels::combine(point_, 1, x_.data(), {}, {&move, 1});
        Evaluation evaluation{point_, gradient_};
        calculus_.evaluate(evaluation);
        return {t, evaluation.value, kernels::dot(gradient_, d_)};
    }

    [[nodiscard]] bool isLower(const LinePoint& point) const {
        return point.value <= first_.value + (64 * epsilon * std::abs(first_.value));
    }
    [[nodiscard]] bool isFalling(const LinePoint& point) const { return point.slope < 0 && isLower(point); }
    [[nodiscard]] bool isFlat(const LinePoint& point) const {
        return std::abs(point.slope) <= -flatShare * first_.slope && isLower(point);
    }

    double narrowed(LinePoint high) {
        static constexpr int mostTrials = 2000;
        // Within this range of t, the point hardly changes.
        const double resolution = epsilon * kernels::norm(x_) / kernels::norm(d_);
        int lastSide = 0;
        for (int trial = 0; trial < mostTrials && high.t - low_.t > resolution + (4 * epsilon * low_.t);
             ++trial) {
            const double share = low_.slope / (low_.slope - high.slope);
            const bool secant = share > 0 && share < 1 && trial % 4 != 3;
            const LinePoint next = at(low_.t + ((secant ? share : 0.5) * (high.t - low_.t)));
            if (isFlat(next))
                return next.t;
            const int side = isFalling(next) ? -1 : 1;
            (side < 0 ? low_ : high) = next;
            if (std::exchange(lastSide, side) == side)
                (side < 0 ? high : low_).slope /= 2;
        }
        return low_.t;
    }

    Calculus& calculus_;
    std::span<const double> x_;
    std::span<const double> d_;
    Vector point_;
    Vector gradient_;
    LinePoint low_;
    LinePoint first_;
};

} // namespace

void Calculus::evaluate(Evaluation& at) {
    task_->throwIfCancelled();
    ++evaluations_;
    evaluate_(at);
}

double Calculus::value(std::span<const double> x) {
    ++values_;
    unusedGradient_.resize(x.size());
    Evaluation at{x, unusedGradient_};
    evaluate(at);
    return std::isnan(at.value) ? infinity : at.value;
}

LinearMap Calculus::hessianAt(std::span<const double> x) {
    return [this, product = hessian_(x)](std::span<const double> in, std::span<double> out) {
        task_->throwIfCancelled();
        ++evaluations_;
        product(in, out);
    };
}

void Calculus::solveHessian(std::span<const double> x, std::span<const double> v, std::span<double> out) {
    if (!solveSymmetric(hessianAt(x), v, out))
        std::ranges::fill(out, notANumber);
}

double Calculus::lineMinimum(std::span<const double> x, std::span<const double> d) {
    const auto t = LineSearch(*this, x, d).run();
    if (!t)
        fail("f falls without end along the line of its search");
    return t.value_or(notANumber);
}

void Calculus::fail(const std::string& cause) {
    if (failure_.empty())
        failure_ = cause;
}

} // namespace stepscope
