// The solution of x = z − t∇f(x) is a minimiser of φ(x) = t·f(x) + ‖x − z‖²/2. Newton's method looks for it:
// each step p solves (I + t∇²f)p = −r by conjugate gradients, where r = ∇φ = x − z + t∇f(x) is the residual.
// A step is halved until φ falls or the residual does (Nocedal and Wright, "Numerical Optimization", 7.1).
//
// The residual cannot tell when to stop, because its rounding is about ε·tL‖x‖ and L is not known. The length
// of the step p can, since it is the distance to the solution.
#include "core/method/calculus.h"

#include "core/base/numbers.h"
#include "core/base/text.h"
#include "core/kernels/kernels.h"
#include "core/numerics/symmetric_solve.h"

#include <algorithm>
#include <cmath>

namespace stepscope {
namespace {

constexpr int mostNewtonSteps = 300;
constexpr int mostHalvings = 100;
/// If a step below this share of the points' size does not halve the residual, then that is only rounding.
constexpr double stalledShare = 1e-9;
/// Points near 0 are taken to have this size, since a gradient such as exp(x) − 1 has rounding even there.
constexpr double leastSize = 1e-4;
/// Conjugate gradients reduce the residual by a factor between these, the smaller the nearer the solution is.
constexpr double loosestForcing = 1e-3;
constexpr double tightestForcing = 1e-10;

class ImplicitSolve {
public:
    enum class Outcome { Solved, NotConvex, Stuck };

    ImplicitSolve(Calculus& calculus, std::span<const double> z, double t, std::span<const double> guess)
        : calculus_(calculus), z_(z), t_(t), now_{Vector(guess.begin(), guess.end()), Vector(z.size())},
          trial_(now_), step_(z.size()) {
        measure(now_);
    }

    [[nodiscard]] const Vector& point() const { return now_.x; }

    Outcome run(double tolerance, double largestPoint) {
        const double firstResidual = now_.length;
        bool convex = true;
        for (int round = 0; round < mostNewtonSteps && std::isfinite(now_.length + now_.value); ++round) {
            const double size = kernels::norm(now_.x);
            const double enough = std::max(tolerance, 2 * epsilon * size);
            if (now_.length <= enough)
                return Outcome::Solved;
            const double forcing = std::clamp(now_.length / firstResidual, tightestForcing, loosestForcing);
            const Definiteness solved =
                findStep(std::max(tolerance > 0 ? tightestForcing : forcing, enough / now_.length / 2));
            const bool trusted = solved == Definiteness::Solved;
            convex = convex && solved != Definiteness::NotPositive;
            const double length = kernels::norm(step_);
            tryShare(1);
            const bool stalls = !(trial_.length < now_.length / 2) &&
                                length <= stalledShare * std::max({size, largestPoint, leastSize});
            if (trusted && (length <= enough || stalls) && std::isfinite(trial_.length)) {
                std::swap(now_, trial_);
                return Outcome::Solved;
            }
            if (!backtrack(trusted))
                break;
        }
        return convex ? Outcome::Stuck : Outcome::NotConvex;
    }

private:
    struct Iterate {
        Vector x;
        Vector residual;
        double length = 0; ///< Of the residual.
        double value = 0;  ///< φ.
    };

    void measure(Iterate& at) {
        Evaluation evaluation{at.x, at.residual};
        calculus_.evaluate(evaluation);
        double distance = 0;
        for (std::size_t i = 0; i < z_.size(); ++i) {
            const double move = at.x[i] - z_[i];
            distance += move * move;
            at.residual[i] = move + (t_ * at.residual[i]);
        }
        at.length = kernels::norm(at.residual);
        at.value = (t_ * evaluation.value) + (distance / 2);
    }

    /// Leaves −p in `step_`.
    Definiteness findStep(double share) {
        const LinearMap hessian = calculus_.hessianAt(now_.x);
        const auto curvature = [&](std::span<const double> in, std::span<double> out) {
            hessian(in, out);
            const kernels::Term identity{1, in.data()};
            kernels::combine(out, t_, out.data(), {}, {&identity, 1});
        };
        return solvePositive(curvature, now_.residual, step_, share);
    }

    void tryShare(double share) {
        const kernels::Term move{-share, step_.data()};
        kernels::combine(trial_.x, 1, now_.x.data(), {}, {&move, 1});
        measure(trial_);
    }

    /// Begins with the whole step, which has been tried. Near the solution, rounding hides the fall of φ but
    /// not that of the residual.
    bool backtrack(bool residualCounts) {
        static constexpr double sufficientFall = 1e-4;
        const double slope = kernels::dot(now_.residual, step_);
        double share = 1;
        for (int halving = 0; halving < mostHalvings; ++halving, tryShare(share /= 2)) {
            const bool falls = trial_.value < now_.value - (sufficientFall * share * slope);
            const bool nears = residualCounts && trial_.length < (1 - (share / 2)) * now_.length;
            if ((falls || nears) && std::isfinite(trial_.length + trial_.value)) {
                std::swap(now_, trial_);
                return true;
            }
        }
        return false;
    }

    Calculus& calculus_;
    std::span<const double> z_;
    double t_;
    Iterate now_;
    Iterate trial_;
    Vector step_;
};

} // namespace

void Calculus::implicitStep(std::span<double> z, double t) {
    const double size = kernels::norm(z);
    // A point that has overflowed is divergence, and no fault of the solve.
    if (t == 0 || !std::isfinite(size + t))
        return;
    if (formula_) {
        formula_(z, t);
        return;
    }
    largestPoint_ = std::max(largestPoint_, size);
    ImplicitSolve solve(*this, z, t, z);
    const ImplicitSolve::Outcome outcome = solve.run(0, largestPoint_);
    if (outcome == ImplicitSolve::Outcome::Solved) {
        std::ranges::copy(solve.point(), z.begin());
        return;
    }
    std::ranges::fill(z, notANumber);
    const std::string equation =
        "the solve for its implicit step of length " + roundedText(t) + " did not converge";
    if (outcome == ImplicitSolve::Outcome::Stuck)
        fail(equation + ". Perhaps f is not smooth there, or has no value there");
    else
        fail(equation + (t > 0 ? ": f is not convex there, and the step is too long for that"
                               : ": the step is negative"));
}

bool Calculus::approachImplicitStep(std::span<const double> z, double t, std::span<double> x,
                                    double tolerance) {
    largestPoint_ = std::max(largestPoint_, kernels::norm(x));
    ImplicitSolve solve(*this, z, t, x);
    const bool solved = solve.run(tolerance, largestPoint_) == ImplicitSolve::Outcome::Solved;
    std::ranges::copy(solve.point(), x.begin());
    return solved;
}

} // namespace stepscope
