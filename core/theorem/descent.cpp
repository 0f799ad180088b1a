// The proof is on the page that `descentProof` writes. This file finds out whether a scheme is such a method.
#include "core/theorem/descent.h"

#include "core/kernels/kernels.h"
#include "core/theorem/energy.h"
#include "core/theorem/exact_weights.h"
#include "core/theorem/wording.h"

namespace stepscope::theorem {
namespace {

/// factor·(n + offset)^power, with a positive offset unless the power is 0.
struct PowerLaw {
    Rational factor;
    Rational offset;
    Rational power;

    bool operator==(const PowerLaw&) const = default;

    [[nodiscard]] PowerLaw raised(const Rational& exponent) const {
        if (factor <= 0 && !(factor < 0 && isWhole(exponent)))
            throw NotExact();
        const double result = std::pow(nearestDouble(factor), nearestDouble(exponent));
        if (!std::isnormal(result))
            throw NotExact();
        return {exponent == -1 ? Rational(1 / factor) : rationalOf(result), offset, power * exponent};
    }

    [[nodiscard]] PowerLaw times(const PowerLaw& other) const {
        if (power != 0 && other.power != 0 && offset != other.offset)
            throw NotExact();
        return {factor * other.factor, power != 0 ? offset : other.offset, power + other.power};
    }
};

PowerLaw powerLawOf(const Weight& weight, ExactWeights& exact) {
    std::optional<std::pair<Rational, Rational>> line;
    try {
        line = exact.of(weight).asLine();
    } catch (const NotExact&) {
        line.reset();
    }
    if (line && (line->first == 0 || line->second / line->first > 0))
        return line->first == 0 ? PowerLaw{line->second}
                                : PowerLaw{line->first, line->second / line->first, 1};
    const Weight::Node& node = weight.node();
    if (node.kind != Weight::Kind::Apply)
        throw NotExact();
    const PowerLaw left = powerLawOf(node.operands.front(), exact);
    const PowerLaw right = powerLawOf(node.operands.back(), exact);
    if (node.operation == Operation::Multiply || node.operation == Operation::Divide)
        return left.times(node.operation == Operation::Multiply ? right : right.raised(-1));
    if (node.operation == Operation::Negate || (node.operation == Operation::Subtract && left.factor == 0))
        return right.times({-1});
    if (node.operation == Operation::Sqrt || (node.operation == Operation::Power && right.power == 0))
        return left.raised(node.operation == Operation::Sqrt ? Rational(1, 2) : right.factor);
    throw NotExact();
}

/// The weights of a method with one vector x, and calls that are all needed.
struct Descent {
    std::vector<CallKind> kinds;
    PowerLaw step;
};

std::optional<Descent> asDescent(const Scheme& scheme) {
    const PassOf<Weight>& pass = scheme.pass;
    if (scheme.restart > 0 || pass.inputs != 1 || pass.kinds.size() > 2 || pass.measured.size() != 1 ||
        pass.kinds.front() == CallKind::Prox)
        return std::nullopt;
    ExactWeights exact(ExactValue::line(1, 0));
    const auto lawsOf = [&exact](const std::vector<Weight>& weights) {
        std::vector<PowerLaw> laws;
        laws.reserve(weights.size());
        for (const Weight& weight : weights)
            laws.push_back(powerLawOf(weight, exact));
        return laws;
    };
    std::vector<PowerLaw> here(1 + pass.kinds.size());
    here[0] = {1};
    std::vector<PowerLaw> moved = here;
    const PowerLaw pull = powerLawOf(pass.next[0].back(), exact);
    Descent found{pass.kinds, pull.times({-1})};
    // An implicit method takes the gradient at x only to be measured.
    std::erase_if(found.kinds, [&pass](CallKind kind) {
        return kind == CallKind::Gradient && pass.kinds.back() == CallKind::Implicit;
    });
    std::fill_n(moved.rbegin(), found.kinds.size(), pull);
    for (std::size_t call = 0; call < pass.kinds.size(); ++call)
        if (lawsOf(pass.points[call]) != (pass.kinds[call] == CallKind::Gradient ? here : moved))
            return std::nullopt;
    const bool isPlain = found.kinds == std::vector{CallKind::Gradient} ||
                         found.kinds == std::vector{CallKind::Implicit} ||
                         found.kinds == std::vector{CallKind::Gradient, CallKind::Prox};
    return isPlain && lawsOf(scheme.start) == std::vector{here[0]} && lawsOf(pass.measured[0]) == here &&
                   lawsOf(pass.next[0]) == moved
               ? std::optional(found)
               : std::nullopt;
}

/// Whether the steps have an infinite sum, and are short enough.
bool stepsSuit(const Descent& descent) {
    static constexpr long simplestPowers = 1000;
    const auto& [factor, offset, power] = descent.step;
    if (factor <= 0 || power < -1 || power.get_den() > simplestPowers || power > 8)
        return false;
    if (descent.kinds.front() == CallKind::Implicit)
        return power <= 0 || offset >= 1;
    // The first step is the longest. Both sides of factor·offset^power ≤ 1 are raised to a whole power.
    return power <= 0 && wholePower(factor, power.get_den().get_si()) *
                                 (power == 0 ? 1 : wholePower(offset, power.get_num().get_si())) <=
                             1;
}

/// The sum of the first n steps is at least an integral of the power law.
std::pair<Rational, std::string> descentBound(const PowerLaw& step) {
    const Rational rise = step.power + 1;
    const Rational from = step.power > 0 ? step.offset - 1 : step.offset;
    const Rational constant =
        withDigits((rise == 0 ? 1 : rise) / (2 * step.factor), pageDigits, Rounding::Up);
    const std::string top = timesFormula(constant, "L*R^2/");
    if (step.power == 0 || rise == 0)
        return {constant, top + (rise == 1   ? "n"
                                 : from == 1 ? "log(n + 1)"
                                             : "log(1 + n/" + formulaOfNumber(from) + ")")};
    const std::string raised = "^" + formulaOfNumber(rise);
    return {constant, top + "((" + plusNumber("n", from) + ")" + raised +
                          (from == 0 ? "" : " - " + formulaOfNumber(from) + (from == 1 ? "" : raised)) + ")"};
}

Page descentProof(const Descent& descent) {
    const auto& [factor, offset, power] = descent.step;
    Figures figures;
    const bool implicit = descent.kinds.front() == CallKind::Implicit;
    const bool term = descent.kinds.back() == CallKind::Prox;
    const std::string value = term ? "F" : "f";
    const std::string law = figures.sum(
        {{factor, power == 0 ? "" : "(n + " + figures.of(offset) + ")^{" + figures.of(power) + "}"}});
    Page page{
        paragraph("Scale $" + value + "$ so that $L = 1$, and shift it so that $x^* = 0$ and $" + value +
                  "^* = 0$. Put $x_n = p_n$. The method is $x_{n+1} = x_n - a_n G_n$, with $a_n = " + law +
                  "$ and " +
                  (implicit ? "$G_n = \\nabla f(x_{n+1})$. Since $f$ is convex"
                   : term ? "$G_n = \\nabla f(x_n) + v_n$, where $v_n$ is a subgradient of $r$ at $x_{n+1}$. "
                            "Since $f$ and $r$ are convex, $f$ is smooth and $a_n \\le 1$"
                          : "$G_n = \\nabla f(x_n)$. Since $f$ is convex and smooth, and $a_n \\le 1$") +
                  ", every point $u$ satisfies"),
        display({"P(u) = " + value + "(u) - " + value +
                 R"((x_{n+1}) - \langle G_n, u - x_n\rangle - \tfrac{a_n}{2}\|G_n\|^2 \ge 0.)"}),
        paragraph(R"(Put $T_n = a_0 + \dots + a_{n-1}$, and take the energy)"),
        display({"V_n = T_n\\," + value + R"((x_n) + \tfrac{1}{2}\|x_n\|^2.)"}),
        paragraph("Expanding the squares gives"),
        display({R"(V_n - V_{n+1} = T_n\,P(x_n) + a_n\,P(x^*) + \tfrac{1}{2} T_n a_n\|G_n\|^2 \ge 0.)"}),
        paragraph("So $T_n\\," + value + "(x_n) \\le V_n \\le V_0 = R^2/2$." +
                  (power == 0 ? "" : " Comparing the sum $T_n$ with an integral gives the bound."))};
    figures.confess(page);
    return page;
}

EnergyRecipe descentEnergy(const Scheme& scheme, const PowerLaw& step) {
    EnergyRecipe recipe = recipeFor(scheme);
    // The passes come in order, so the sum of the steps can be kept.
    recipe.value = [step, time = 0.0](std::size_t n, const std::deque<RunPass>& passes,
                                      const EnergyRecipe::Gap& gapAt) mutable {
        time = n == 0
                   ? 0
                   : time + (step.factor.get_d() *
                             std::pow(static_cast<double>(n - 1) + step.offset.get_d(), step.power.get_d()));
        const Vector& x = passes.front().vectors.front();
        return (time * gapAt(x)) + (kernels::dot(x, x) / 2);
    };
    return recipe;
}

} // namespace

TheoremPointer descentTheorem(const Scheme& scheme) {
    std::optional<Descent> found;
    try {
        found = asDescent(scheme);
    } catch (const NotExact&) {
        return nullptr;
    }
    if (!found || !stepsSuit(*found))
        return nullptr;
    const PowerLaw& step = found->step;
    const auto [constant, bound] = descentBound(step);
    const auto script = [descent = *found, constant = constant](const Task&) {
        const std::string kind = descent.kinds.front() == CallKind::Implicit ? "implicit"
                                 : descent.kinds.back() == CallKind::Prox    ? "prox"
                                                                             : "gradient";
        return scriptFrom({"algebra", "descent"}, {{"step", jsonText(kind)},
                                                   {"factor", jsonOfNumber(descent.step.factor)},
                                                   {"offset", jsonOfNumber(descent.step.offset)},
                                                   {"power", jsonOfNumber(descent.step.power)},
                                                   {"constant", jsonOfNumber(constant)}});
    };
    return std::make_shared<const Theorem>(
        Theorem{.bound = bound,
                .term = scheme.term,
                .output = scheme.output,
                .power = step.power > -1 ? std::optional(nearestDouble(step.power + 1)) : std::nullopt,
                .proof = [descent = *found](const Task&) { return descentProof(descent); },
                .script = script,
                .energy = [scheme, step](const Task&) { return descentEnergy(scheme, step); }});
}

} // namespace stepscope::theorem
