// Put x(t + d_j·δ) for point j of the limit row, where d_j = j − (k − 1) counts from the newest known point.
// By Taylor's formula, and with α_k = 1, the row then says
//
//     M·δ²·x″ + D·δ·x′ + H·δ·∇²f·x′ + G·∇f ≈ 0,     M = Σ α_j d_j²/2,  D = Σ α_j d_j,  H = Σ γ_j d_j,  G = Σ
//     γ_j.
//
// Gradient descent has M = D/2, so a method has momentum only if M is larger. If M·G = H·D, the terms in x″
// and ∇²f cancel on the gradient flow, as they do for a method of order 2.
#include "core/analysis/own_equation.h"

#include "core/analysis/cycle.h"
#include "core/analysis/own_clock.h"
#include "core/base/wide.h"

namespace stepscope {
namespace {

/// Sums that differ by less than this share of their terms are equal. A limit is good to about 12 digits.
constexpr double sameSum = 1e-9;
/// Tidies what the rounding of a limit has left of a simple number such as 3.
constexpr int trustedDigits = 12;

/// n·D for the row n, or nothing unless that has a limit.
std::optional<double> fadingFriction(const Method& method) {
    const auto at = [&method](double n) {
        const RowOf<Wide> row = method.rowAt(Wide(n));
        Wide sum = 1.0;
        for (std::size_t j = 0; j < row.steps; ++j)
            sum += row.alpha[j] * (static_cast<double>(j + 1) - static_cast<double>(row.steps));
        return math::value(Wide(sum * n));
    };
    // Where the α have the rounding of a double, a larger n would magnify it.
    for (const double n : {0x1p50, 0x1p24})
        if (const double far = at(n);
            std::abs(far - at(n / 8)) <= (n > 0x1p24 ? sameSum : 1e-4) * std::max(std::abs(far), 1.0))
            return rounded(std::abs(far) < sameSum ? 0 : far, n > 0x1p24 ? trustedDigits : 5);
    return std::nullopt;
}

/// Rows that repeat have no momentum if on a constant slope each period goes as far as the first.
Capability<OwnEquation> equationOfPeriod(const Method& method, std::size_t period, const Task& task) {
    static constexpr std::size_t periods = 32;
    const Vector clock = ownClock(method, periods * period, task);
    for (std::size_t i = 1; i <= periods; ++i)
        if (!(std::abs(clock[i * period] - (static_cast<double>(i) * clock[period])) <
              sameSum * clock[i * period]))
            return Lack{"its coefficients repeat, and it keeps its momentum from one period to the next"};
    return OwnEquation{clock[period] / static_cast<double>(period)};
}

} // namespace

std::string OwnEquation::text(int digits) const {
    if (!hasInertia)
        return "x′ = −∇f(x)";
    const auto term = [digits](double factor, const std::string& rest) {
        const double size = std::abs(factor);
        if (size == 1 && rest.starts_with(' '))
            return (factor < 0 ? " −" : " +") + rest;
        return factor == 0 ? ""
                           : (factor < 0 ? " − " : " + ") +
                                 (digits >= 17 ? exactText(size) : roundedText(size, digits)) + rest;
    };
    return "x″" + term(friction, frictionFades ? "/t x′" : " x′") + term(damping, " ∇²f(x) x′") +
           " + ∇f(x) = 0";
}

Capability<OwnEquation> ownEquationOf(const Method& method, const Limit& limit, const Task& task) {
    if (!limit.exists())
        return Lack{limit.whyNot()};
    if (const auto period = limit.period())
        return equationOfPeriod(method, *period, task);
    const Characteristic& row = limit.characteristic;
    double balance = 0;
    double inertia = 0;
    double friction = 0;
    double damping = 0;
    double force = 0;
    double gradients = 0;
    for (std::size_t j = 0; j <= row.steps; ++j) {
        const double place = static_cast<double>(j + 1) - static_cast<double>(row.steps);
        const double gamma = method.scale() * row.sigma[j];
        balance += row.rho[j];
        inertia += row.rho[j] * place * place / 2;
        friction += row.rho[j] * place;
        damping += gamma * place;
        force += gamma;
        gradients += std::abs(gamma);
    }
    if (std::abs(balance) > sameSum)
        return Lack{"it moves off a minimiser"};
    if (!(force > sameSum * gradients))
        return Lack{gradients == 0 ? "its steps tend to 0"
                                   : "the weights of its gradients do not add up to a step downhill"};
    damping = std::abs(damping) < sameSum * gradients ? 0 : damping;
    const bool fades = std::abs(friction) < 1e-12;
    if (!fades && friction > 0 &&
        (inertia <= (friction / 2) + sameSum ||
         std::abs((inertia * force) - (damping * friction)) < sameSum * inertia * force))
        return OwnEquation{force / friction};
    if (!(inertia > sameSum))
        return Lack{"it would need a derivative above the second"};
    const double tick = std::sqrt(force / inertia);
    const auto fading = fades ? fadingFriction(method) : std::nullopt;
    if (fades && !fading)
        return Lack{"its friction fades, but not like 1/n"};
    return OwnEquation{tick, true,
                       fades ? rounded(*fading / inertia, trustedDigits) : friction / (inertia * tick), fades,
                       damping / (inertia * tick)};
}

} // namespace stepscope
