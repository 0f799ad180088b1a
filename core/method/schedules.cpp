// The step schedules: h_n/a as a function of n. Each also gives the ratio w = h_{n+1}/h_n and w − 1. Where
// possible w − 1 has a formula of its own, because for large n the subtraction would lose most digits.
#include "core/base/wide.h"
#include "core/formula/evaluation.h"
#include "core/formula/formula_asymptotics.h"
#include "core/formula/latex.h"
#include "core/method/catalogue.h"
#include "core/method/typed_names.h"

#include <algorithm>

namespace stepscope {
namespace {

template <class Step, class Change>
Schedule scheduleOf(const Step& step, const Change& change, const std::string& formula,
                    const Names& parameters = {}) {
    const auto asymptotics = [=] { return asymptoticsOf(Formula(formula).bound({"n"}, parameters)); };
    return {{step, step}, {change, change}, formula, parameters, asymptotics};
}

/// For schedules with no closed form for the ratio.
template <class Step>
auto changeOf(const Step& step) {
    return [step]<class T>(const T& n) {
        const T before = step(n);
        const T after = step(n + 1.0);
        return StepChange<T>{after / before, (after - before) / before};
    };
}

Schedule constant(const Settings&) {
    return scheduleOf([]<class T>(const T&) { return T(1.0); },
                      []<class T>(const T&) { return StepChange<T>{1.0, 0.0}; }, "1");
}

Schedule linear(const Settings& run) {
    const double offset = run.number("offset");
    const auto change = [offset]<class T>(const T& n) {
        const T growth = 1.0 / (n + offset);
        return StepChange<T>{growth + 1.0, growth};
    };
    return scheduleOf([offset]<class T>(const T& n) { return T(n + offset); }, change, "n+offset",
                      {{"offset", offset}});
}

Schedule power(const Settings& run) {
    const double offset = run.number("offset");
    const double exponent = run.number("power");
    const auto change = [=]<class T>(const T& n) {
        const T ratio = math::pow(1.0 / (n + offset) + 1.0, T(exponent));
        if constexpr (std::is_same_v<T, double>)
            return StepChange<T>{ratio, std::expm1(exponent * std::log1p(1 / (n + offset)))};
        else
            return StepChange<T>{ratio, ratio - 1.0};
    };
    return scheduleOf([=]<class T>(const T& n) { return math::pow(n + offset, T(exponent)); }, change,
                      "(n+offset)^power", {{"offset", offset}, {"power", exponent}});
}

Schedule decay(const Settings& run) {
    const double halving = run.number("halving");
    const auto change = [halving]<class T>(const T& n) {
        const T later = n + halving + 1.0;
        return StepChange<T>{(n + halving) / later, -1.0 / later};
    };
    return scheduleOf([halving]<class T>(const T& n) { return T(halving / (n + halving)); }, change,
                      "halving/(n+halving)", {{"halving", halving}});
}

Schedule exponential(const Settings& run) {
    const double ratio = run.number("ratio");
    return scheduleOf([ratio]<class T>(const T& n) { return math::pow(T(ratio), n); },
                      [ratio]<class T>(const T&) { return StepChange<T>{ratio, T(ratio) - 1.0}; }, "ratio^n",
                      {{"ratio", ratio}});
}

/// The silver steps 1 + (1 + √2)^(v−1), where 2^v is the largest power of 2 that divides n + 1.
Schedule silver(const Settings&) {
    const auto step = []<class T>(const T& n) {
        const T silverRatio = math::sqrt(T(2.0)) + 1.0;
        T excess = 1.0 / silverRatio;
        T half = (n + 1.0) * 0.5;
        while (half == math::floor(half)) {
            excess *= silverRatio;
            half *= 0.5;
        }
        return T(excess + 1.0);
    };
    const auto change = changeOf(step);
    return {.step = {step, step},
            .change = {change, change},
            .course = [] { return Asymptotics{.erratic = true, .wobble = infinity}; },
            .latex = R"(a \bigl(1 + (1 + \sqrt2)^{v - 1}\bigr), \quad 2^v \,\|\, n + 1)"};
}

Schedule list(const Settings& run) {
    const auto values = std::make_shared<const Vector>(run.valueOr("values", Vector()));
    if (values->empty())
        throw InputError("values", "must list at least one number");
    const auto step = [values]<class T>(const T& n) {
        const auto size = static_cast<double>(values->size());
        double place = math::value(T(n - math::floor(T(n / size)) * size));
        // The quotient may have been rounded across a whole number.
        place -= size * std::floor(place / size);
        return T((*values)[static_cast<std::size_t>(place)]);
    };
    const auto change = changeOf(step);
    Texts spelt;
    std::ranges::transform(*values, std::back_inserter(spelt), latexOfNumber);
    return {.step = {step, step},
            .change = {change, change},
            .course = [period = values->size()] { return Asymptotics().with({.period = period}); },
            .latex = R"(a \, v_{n \bmod )" + std::to_string(values->size()) + R"(}, \quad v = ()" +
                     joined(spelt, ", ") + ")",
            .key = "values",
            .values = *values};
}

Schedule typed(const Settings& run) {
    const Names parameters = namesOf(run);
    const std::string text = run.text("step");
    const Formula formula = within({.key = "step"}, [&] { return Formula(text).bound({"n"}, parameters); });
    const auto step = [formula]<class T>(const T& n) { return evaluate<T>(formula, {&n, 1}); };
    return scheduleOf(step, changeOf(step), text, parameters);
}

} // namespace

const std::vector<ScheduleKind>& scheduleCatalogue() {
    static const Parameter offset = positive({.key = "offset",
                                              .label = "offset",
                                              .help = "Added to n, so that the first steps are not zero.",
                                              .fallback = 3.0,
                                              .slider = {0.1, 100},
                                              .logarithmic = true});
    static const std::vector<ScheduleKind> catalogue{
        {"constant", "Constant: a", {}, constant},
        {"decay",
         "Decay: falls like 1/n",
         {positive({.key = "halving",
                    .label = "halving",
                    .help = "The step is a/(1 + n/halving), so it is half of a after this many iterations.",
                    .fallback = 100.0,
                    .slider = {1, 1e4},
                    .logarithmic = true})},
         decay},
        {"linear", "Linear: a (n + offset)", {offset}, linear},
        {"power",
         "Power: a (n + offset)ᵖ",
         {offset,
          {.key = "power",
           .label = "power",
           .help = "The exponent p. Below 0 the steps decay, at 0 they are constant, and at 1 they grow "
                   "linearly.",
           .fallback = 0.5,
           .allowed = {-10, 10},
           .slider = {-1, 2}}},
         power},
        {"exponential",
         "Exponential: a · ratioⁿ",
         {positive({.key = "ratio",
                    .label = "ratio",
                    .help = "Each step is this many times the one before.",
                    .fallback = 1.05,
                    .slider = {0.9, 1.5}})},
         exponential},
        {"silver", "Silver", {}, silver},
        {"list",
         "List: a · values, repeated",
         {{.key = "values",
           .label = "values",
           .help = "The steps in units of a, such as 1, 3. After the last comes the first again.",
           .kind = ValueKind::NumberList,
           .fallback = Vector{1, 3},
           .allowed = {0, infinity},
           .required = true}},
         list,
         true},
        {"formula",
         "Formula: a · step(n)",
         {{.key = "step",
           .label = "step(n)",
           .help = "The step in units of a: a formula in n, N, L, m and names of your own. It may be 0 "
                   "unless the "
                   "method reads the step ratio.",
           .kind = ValueKind::Formula,
           .fallback = "n + 3",
           .required = true},
          typedNamesParameter()},
         typed,
         true},
    };
    return catalogue;
}

} // namespace stepscope
