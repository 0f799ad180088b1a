// The proof is on the page that `momentumProof` writes. The rest of this file guesses a, κ and t_n from a few
// passes in floating point, and then checks the guess exactly, for every n.
#include "core/theorem/momentum.h"

#include "core/kernels/kernels.h"
#include "core/theorem/energy.h"
#include "core/theorem/exact_weights.h"
#include "core/theorem/two_step.h"
#include "core/theorem/wording.h"

namespace stepscope::theorem {
namespace {

/// The guesses have lost a few digits to cancellation.
constexpr double guessTolerance = 1e-11;

/// t_n = θ_(n+offset), or (n + offset)/divisor. Where that would be less than 1, it is 1.
struct MomentumTimes {
    Rational offset;
    std::optional<Rational> divisor;

    [[nodiscard]] ExactValue at(const ExactValue& n) const {
        return divisor ? largerOf((n + offset) / *divisor, 1) : ExactValue::theta(largerOf(n + offset, 0));
    }
    [[nodiscard]] double roughlyAt(double n) const {
        return divisor ? std::max((n + offset.get_d()) / divisor->get_d(), 1.0)
                       : thetaAt(std::max(n + offset.get_d(), 0.0));
    }
    /// t_(n+shift) times the divisor, as a formula that is right for n ≥ `from`.
    [[nodiscard]] std::string formula(int shift, int from) const {
        const Rational least = divisor.value_or(0);
        const std::string line = plusNumber("n", offset + shift);
        const std::string kept =
            offset + shift + from >= least ? line : "max(" + line + ", " + formulaOfNumber(least) + ")";
        return divisor ? "(" + kept + ")" : "theta(" + kept + ")";
    }
};

struct Momentum {
    Rational step;
    Rational kappa;
    MomentumTimes times;
    bool measuresX = false;
    Rational excess; ///< At least t_0² − t_0.

    /// κ for the bound at x, and min(κ, 1) for that at y.
    [[nodiscard]] Rational share() const { return measuresX || kappa < 1 ? kappa : 1; }
    /// The gap is at most this times R²/t².
    [[nodiscard]] Rational constant() const { return (1 + 2 * kappa * excess) / (2 * share() * step); }
};

/// How the points of the gradients answer to one gradient of size 1 in the pass `from`.
Vector responseTo(const EnergyRecipe& recipe, std::size_t from, std::size_t passes) {
    Vector points;
    Vector known(recipe.start.size());
    for (std::size_t n = from; n < from + passes; ++n) {
        const PassOf<double> pass = recipe.pass(n);
        known.resize(pass.inputs + pass.kinds.size());
        known[pass.inputs] = n == from ? 1 : 0;
        points.push_back(kernels::dot(pass.points.front(), known));
        Vector next;
        for (const Vector& weights : pass.next)
            next.push_back(kernels::dot(weights, known));
        known = next;
    }
    return points;
}

Rational simpleGuess(double value) {
    if (!std::isfinite(value))
        throw NotExact();
    return simplestNear(value, guessTolerance * std::max(std::abs(value), 1.0));
}

std::vector<Momentum> momentumGuesses(const Scheme& scheme, double reach) {
    static constexpr std::size_t row = 8;
    const EnergyRecipe recipe = recipeFor(scheme);
    // With b_n = (t_n − 1)/t_(n+1), the response to G_n first moves by −a(1 + b_n + (κ − 1)t_n/t_(n+1)), then
    // by b_(n+1) times the sum of that and a, and from then on by b times its last move.
    const Vector earlier = responseTo(recipe, row - 2, 5);
    const Vector own = responseTo(recipe, row, 3);
    const double now = (earlier[3] - earlier[2]) / (earlier[2] - earlier[1]);
    const double next = (earlier[4] - earlier[3]) / (earlier[3] - earlier[2]);
    const double step = ((own[2] - own[1]) / next) - own[1];
    // For a line, 1/(1 − b_n) = (n + offset + 1)/(divisor + 1).
    const double divisor = (1 / ((1 / (1 - next)) - (1 / (1 - now)))) - 1;
    std::vector<MomentumTimes> sequences{{0}, {1}, {-1}, {2}, {-2}};
    if (divisor > 0 && divisor < 1e3)
        sequences.push_back({simpleGuess(((divisor + 1) / (1 - now)) - row - 1), simpleGuess(divisor)});
    std::vector<Momentum> guesses;
    for (const MomentumTimes& times : sequences) {
        const double t = times.roughlyAt(row);
        const double after = times.roughlyAt(row + 1);
        if (!(std::abs(((t - 1) / after) - now) < 1e-8))
            continue;
        const Rational kappa = simpleGuess(1 + (((-own[1] / step) - 1 - now) * after / t));
        for (const Rational& exactStep :
             {Rational(simpleGuess(step / reach) * rationalOf(reach)), simpleGuess(step)})
            for (const bool measuresX : {!scheme.output.empty(), scheme.output.empty()})
                guesses.push_back({exactStep, kappa, times, measuresX});
    }
    return guesses;
}

bool meetsConditions(const Momentum& guess, bool term) {
    if (guess.step <= 0 || guess.step > 1 || guess.kappa <= 0 || guess.kappa > 2 ||
        (term && guess.kappa != 1))
        return false;
    for (int first = 0; first <= latestFirstRow; ++first) {
        const ExactValue n = ExactValue::line(first == latestFirstRow ? 1 : 0, first);
        const ExactValue now = guess.times.at(n);
        const ExactValue next = guess.times.at(n + 1);
        if (!((now * now) - (next * next) + next).isNeverNegative())
            return false;
    }
    return true;
}

std::optional<Momentum> asMomentum(const Scheme& scheme, double reach) {
    if (scheme.restart > 0 || scheme.pass.measured.size() != 1)
        return std::nullopt;
    for (Momentum& guess : momentumGuesses(scheme, reach)) {
        const auto row = [&guess](const ExactValue& n) {
            const ExactValue now = guess.times.at(n);
            const ExactValue next = guess.times.at(n + 1);
            const ExactValue momentum = (now - 1) / next;
            return TwoStepRow{momentum, Rational(-guess.step) * momentum,
                              guess.step * (1 + momentum + (Rational(guess.kappa - 1) * now / next))};
        };
        if (!meetsConditions(guess, scheme.term) ||
            !followsRows(scheme, {row, guess.measuresX ? std::optional(guess.step) : std::nullopt}))
            continue;
        // For θ_j, that is θ_(j−1)², which is at most j².
        const ExactValue first = guess.times.at(0);
        guess.excess = ((first * first) - first).constant().value_or(guess.times.offset * guess.times.offset);
        return guess;
    }
    return std::nullopt;
}

/// The inequalities that the proof adds up, and what they give.
Page smoothSteps(const Momentum& method) {
    const std::string k = method.kappa > 1 ? "" : "\\kappa ";
    return {
        paragraph(
            R"(Put $z_n = x_n + t_n(y_n - x_n)$, so that $z_{n+1} = z_n - \kappa a t_n g_n$, and )"
            R"($\varphi_n = f(y_n) - \tfrac{a}{2}\|g_n\|^2$. Since $f$ is convex and smooth, and $a \le 1$, )"
            R"(any $u$ and $v$ satisfy $f(u) \ge f(v) + \langle\nabla f(v), u - v\rangle + \tfrac{a}{2}\|\nabla f(u) - \nabla f(v)\|^2$. )"
            R"(This gives $0 \le f(x_{n+1}) \le \varphi_n$, and)"),
        display({R"(A_n = \varphi_{n-1} - \varphi_n - \langle g_n, x_n - y_n\rangle - a\|g_n\|^2 \ge 0,)",
                 R"(B_n = -\varphi_n + \langle g_n, y_n\rangle - a\|g_n\|^2 \ge 0.)"}),
        paragraph(R"(Take the energy $V_n = \kappa a t_n^2\varphi_n + \tfrac{1}{2}\|z_{n+1}\|^2$, and put )"
                  R"($S_n = (t_n^2 - t_n)A_n + t_n B_n \ge 0$. Expanding the squares gives)"),
        display({R"(V_{n-1} - V_n = \kappa a S_n + \kappa a(t_{n-1}^2 - t_n^2 + t_n)\varphi_{n-1} + )"
                 R"(\tfrac{1}{2}\kappa(2 - \kappa)a^2 t_n^2\|g_n\|^2 \ge 0.)"}),
        paragraph(
            std::string(R"(For $n = 0$, put $t_{-1}^2 = t_0^2 - t_0$)") +
            (method.excess == 0
                 ? R"(, which is $0$. Then $\varphi_{-1}$ drops out, and $V_{-1} = R^2/2$. )"
                 : R"( and $\varphi_{-1} = \langle g_0, x_0\rangle \le R^2/a$. Then $A_0 = B_0$, and )"
                   R"($V_{-1} \le (1 + 2\kappa t_{-1}^2)R^2/2$. )") +
            (method.measuresX
                 ? R"(The bound follows from $\kappa a t_{n-1}^2 f(x_n) \le V_{n-1} \le V_{-1}$.)"
                 : R"(The bound follows from $V_{-1} \ge V_{n-1}$ and the next line, in which $S_n$ and the )"
                   R"(last square can be dropped.)" +
                       std::string(method.kappa > 1 ? R"( Its first step uses $\kappa \ge 1$.)" : ""))),
        display(method.measuresX
                    ? Texts()
                    : Texts{"V_{n-1} \\ge " + k +
                            R"(a(t_n^2 - t_n)\varphi_{n-1} + \tfrac{1}{2}\|z_n\|^2 \ge )" + k + "a S_n + " +
                            k + R"(a t_n^2 f(y_n) + \tfrac{1}{2}\|z_n - )" + k + "a t_n g_n\\|^2."})};
}

Page compositeSteps(const Momentum& method) {
    return {
        paragraph(
            R"(Here $g_n = \nabla f(y_n) + v_n$, where $v_n$ is a subgradient of $r$ at $x_{n+1}$. Since )"
            R"($f$ and $r$ are convex, $f$ is smooth and $a \le 1$, every point $u$ satisfies)"),
        display(
            {R"(P_n(u) = F(u) - F(x_{n+1}) - \langle g_n, u - y_n\rangle - \tfrac{a}{2}\|g_n\|^2 \ge 0.)"}),
        paragraph(R"(Put $z_n = x_n + t_n(y_n - x_n)$, so that $z_{n+1} = z_n - a t_n g_n$. Take the energy )"
                  R"($V_n = a t_n^2 F(x_{n+1}) + \tfrac{1}{2}\|z_{n+1}\|^2$. Expanding the squares gives)"),
        display(
            {R"(V_{n-1} - V_n = a(t_n^2 - t_n)P_n(x_n) + a t_n P_n(x^*) + a(t_{n-1}^2 - t_n^2 + t_n)F(x_n) \ge 0.)"}),
        paragraph(
            std::string(R"(For $n = 0$, put $t_{-1}^2 = t_0^2 - t_0$)") +
            (method.excess == 0
                 ? ", which is $0$. Then $V_{-1} = R^2/2$. "
                 : R"(. The identity holds for any number in place of $F(x_0)$, which may be infinite. )"
                   R"(Put $w = \nabla f(x_0) - \nabla f(x^*)$, and take the number )"
                   R"($c = \langle g_0, x_0\rangle - \tfrac{a}{2}\|w\|^2$. Then $P_0(x_0) = P_0(x^*) - \tfrac{a}{2}\|w\|^2$, )"
                   R"(which is not negative since $f$ is smooth. Subgradients of $r$ are monotone, so )"
                   R"($R^2 - ac \ge \|x_1\|^2 + a\langle x_1, w\rangle + \tfrac{1}{2}a^2\|w\|^2 \ge 0$. )"
                   R"(Hence $V_{-1} \le (1 + 2t_{-1}^2)R^2/2$. )") +
            R"(The bound follows from $a t_{n-1}^2 F(x_n) \le V_{n-1} \le V_{-1}$.)")};
}

Page momentumProof(const Momentum& method, bool term) {
    Figures figures;
    const std::string value = term ? "F" : "f";
    const std::string times = method.times.formula(0, 0) +
                              (method.times.divisor ? "/" + formulaOfNumber(*method.times.divisor) : "");
    Page page{
        paragraph("Scale $" + value + "$ so that $L = 1$, and shift it so that $x^* = 0$ and $" + value +
                  "^* = 0$. Let $y_n$ be the point of the gradient in pass $n$, and $x_0 = y_0$. In the "
                  "letters of this proof, the method is"),
        display({std::string("x_{n+1} = y_n - a g_n, \\qquad ") +
                 R"(y_{n+1} = x_{n+1} + \frac{t_n - 1}{t_{n+1}}(x_{n+1} - x_n))" +
                 (method.kappa == 1 ? "," : R"( + (\kappa - 1)\frac{t_n}{t_{n+1}}(x_{n+1} - y_n),)")}),
        paragraph(
            std::string("with ") +
            (term ? "" : "$g_n = \\nabla f(y_n)$, $\\kappa = " + figures.of(method.kappa) + "$, ") +
            "$a = " + figures.of(method.step) + "$ and $t_n = " + latexOfCode(times) +
            R"($. So $t_n \ge 1$ and $t_{n+1}^2 - t_{n+1} \le t_n^2$. The point of the theorem is $p_n = )" +
            (method.measuresX ? "x_n$." : "y_n$."))};
    std::ranges::copy(term ? compositeSteps(method) : smoothSteps(method), std::back_inserter(page));
    figures.confess(page);
    return page;
}

EnergyRecipe momentumEnergy(const Scheme& scheme, const Momentum& method) {
    EnergyRecipe recipe = recipeFor(scheme);
    recipe.depth = 2;
    recipe.value = [method, term = scheme.term](std::size_t n, const std::deque<RunPass>& passes,
                                                const EnergyRecipe::Gap& gapAt) {
        const double step = method.step.get_d();
        const double now = method.times.roughlyAt(static_cast<double>(n));
        const double next = method.times.roughlyAt(static_cast<double>(n + 1));
        const RunPass& pass = passes.front();
        const Vector& gradient = pass.slopes.front();
        Vector z = pass.points.back();
        for (std::size_t i = 0; i < z.size(); ++i) {
            const double x = z[i] - (term ? 0 : step * gradient[i]);
            z[i] = x + (next * (passes.back().points.front()[i] - x));
        }
        const double gap = term ? gapAt(pass.points.back())
                                : pass.values.front() - (step * kernels::dot(gradient, gradient) / 2);
        return (method.kappa.get_d() * step * now * now * gap) + (kernels::dot(z, z) / 2);
    };
    return recipe;
}

} // namespace

TheoremPointer momentumTheorem(const Scheme& scheme, double reach) {
    std::optional<Momentum> found;
    try {
        found = asMomentum(scheme, reach);
    } catch (const NotExact&) {
        return nullptr;
    }
    if (!found)
        return nullptr;
    const Rational divisor = found->times.divisor.value_or(1);
    const Rational constant = withDigits(found->constant() * divisor * divisor, pageDigits, Rounding::Up);
    const auto script = [scheme, method = *found, constant](const Task&) {
        auto data = dataOfFormulas(scheme);
        data.insert(data.end(), {{"a", jsonOfNumber(method.step)},
                                 {"kappa", jsonOfNumber(method.kappa)},
                                 {"offset", jsonOfNumber(method.times.offset)},
                                 {"divisor", jsonOfNumber(method.times.divisor.value_or(0))},
                                 {"point", jsonText(method.measuresX ? "x" : "y")},
                                 {"constant", jsonOfNumber(constant)}});
        return scriptFrom({"algebra", "two_step", "momentum"}, data);
    };
    return std::make_shared<const Theorem>(Theorem{
        .bound = timesFormula(constant, "L*R^2/" + found->times.formula(found->measuresX ? -1 : 0, 1) + "^2"),
        .term = scheme.term,
        .output = scheme.output,
        .power = 2,
        .proof = [method = *found, term = scheme.term](const Task&) { return momentumProof(method, term); },
        .script = script,
        .energy = [scheme, method = *found](const Task&) { return momentumEnergy(scheme, method); }});
}

} // namespace stepscope::theorem
