// Finds the matrices of a linear rule, as numbers for each pass or as formulas in n. On the way it checks
// that the rule "rests": started at x = 1 with every gradient 0, it must stay at 1. Otherwise it would move
// away from a minimiser.
#include "core/method/rule/linear_passes.h"

#include "core/base/input_error.h"
#include "core/base/task.h"
#include "core/method/rule/closed_forms.h"

namespace stepscope::rules {
namespace {

/// A few hundred roundings, which a pass of many statements can add up to.
constexpr double restingTolerance = 1e-13;

/// Σ weight(j) · rest[j]. What is within rounding of 0 or 1 is just that, or momentum would pile the error
/// up.
template <class Weight>
double restingValue(std::span<const double> rest, const Weight& weight) {
    double sum = 0;
    double size = 0;
    for (std::size_t j = 0; j < rest.size(); ++j) {
        sum += weight(j) * rest[j];
        size += std::abs(weight(j) * rest[j]);
    }
    const double nearest = sum > 0.5 ? 1 : 0;
    return std::abs(sum - nearest) <= restingTolerance * size ? nearest : sum;
}

void requireResting(double value, const std::string& name, std::size_t n) {
    const std::string where = " at n = " + std::to_string(n);
    if (!std::isfinite(value))
        throw InputError("rule", "a weight is not a finite number" + where +
                                     "; look for a division by 0 or the root of a negative number");
    if (value != 1)
        throw InputError(
            "rule",
            "moves off a minimiser: from x = 1 with every gradient 0, " + name + " is " +
                roundedText(value, 14) + where +
                ". The weights on points must add up to 1, a point must start at x, and a velocity at 0");
}

/// The pass that leaves every vector as it is, but puts the gradient at the start into the kept one.
void appendGradientAtStart(const Program& program, double scale, StateSpace& states) {
    states.passes.resize(states.stride());
    const StateSpace::Pass<double> pass{states.size, states.passes.data()};
    for (std::size_t i = 0, points = 0; i < states.size; ++i) {
        pass.a(i, i) = 1;
        pass.b(i) = program.vectors[i].name == keptGradient ? 1 / scale : 0;
        if (states.rests[i] != 0 && points++ == 0)
            pass.c(i) = 1 / states.rests[i];
    }
}

} // namespace

Capability<LinearPass> linearPassOf(const BoundRule& rule, double scale) {
    const Program& program = rule.program;
    if ((program.reads(given::h) || program.reads(given::firstH)) &&
        !stepFormula(rule.schedule, Weight::index()))
        return Lack{"no formula gives the steps, so they cannot be followed to n → ∞"};
    LinearPasses<Weight> passes(rule, scale);
    LinearPass pass{program.states.front().size(), program.output};
    std::vector<Weight> carried;
    for (std::size_t i = 0; i < program.numbers.size(); ++i)
        carried.push_back(Weight::carried(i));
    std::vector<NumberRecurrence> recurrences;
    for (std::size_t i = 0; const Weight& next : passes.appendPass(Weight::index(), carried, pass.stages)) {
        recurrences.push_back({program.numbers[i].name, passes.firstNumber(i), next});
        ++i;
    }
    pass.implicitStep = passes.implicitStep();
    if (recurrences.empty())
        return pass;
    const auto closed = closedFormsOf(recurrences);
    if (!closed)
        return closed.lack();
    pass.stages.clear();
    passes.appendPass(Weight::index(), *closed, pass.stages);
    pass.implicitStep = passes.implicitStep();
    return pass;
}

StateSpace stateSpaceFrom(const BoundRule& rule, double scale, std::size_t count, std::size_t iterations,
                          const Task& task) {
    const Program& program = rule.program;
    LinearPasses<double> passes(rule, scale);
    StateSpace states{program.states.front().size(), program.output};
    for (std::size_t i = 0; i < states.size; ++i)
        states.rests.push_back(passes.firstOf(i));
    const bool endless = !program.reads(given::iterations);
    Vector next(states.size);
    for (std::size_t n = 0; n < count; ++n) {
        task.throwIfCancelled();
        if (n == 0 && program.implicitStep)
            appendGradientAtStart(program, scale, states);
        else
            passes.appendNext(states.passes);
        const auto pass = states.pass(n);
        // Worst cases may be asked for beyond the run, unless the rule is made for its N.
        const auto matters = [&](double value, std::size_t last) {
            return n <= last || (endless && std::isfinite(value));
        };
        if (const double point = restingValue(states.rest(n), [&](std::size_t j) { return pass.c(j); });
            matters(point, iterations - (program.output ? 1 : 0)))
            requireResting(point, "the point handed to grad", n);
        if (program.output && matters(states.rest(n)[*program.output], iterations))
            requireResting(states.rest(n)[*program.output], "the output", n);
        for (std::size_t i = 0; i < states.size; ++i) {
            next[i] = restingValue(states.rest(n), [&](std::size_t j) { return pass.a(i, j); });
            if (n < iterations && !std::isfinite(next[i] + pass.b(i)))
                requireResting(notANumber, {}, n);
        }
        states.rests.insert(states.rests.end(), next.begin(), next.end());
    }
    return states;
}

} // namespace stepscope::rules
