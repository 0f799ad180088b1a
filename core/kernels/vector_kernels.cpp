#include "core/kernels/kernels.h"

#include <algorithm>
#include <array>

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/kernels/vector_kernels.cpp"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace stepscope::kernels::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Wide = hn::CappedTag<double, 8>;
using Single = hn::CappedTag<double, 1>;

template <class Tag>
double total(Tag tag, hn::Vec<Tag> lanes) {
    return hn::GetLane(hn::SumOfLanes(tag, lanes));
}

/// Adds up step(tag, index, sum) over whole vectors, then over the values that are left one by one.
template <class Step>
HWY_INLINE double sumOver(std::size_t first, std::size_t last, const Step& step) {
    const Wide wide;
    const std::size_t lanes = hn::Lanes(wide);
    // Four sums, so that the additions overlap.
    auto a = hn::Zero(wide);
    auto b = hn::Zero(wide);
    auto c = hn::Zero(wide);
    auto d = hn::Zero(wide);
    std::size_t i = first;
    for (; i + 4 * lanes <= last; i += 4 * lanes) {
        a = step(wide, i, a);
        b = step(wide, i + lanes, b);
        c = step(wide, i + (2 * lanes), c);
        d = step(wide, i + (3 * lanes), d);
    }
    for (; i + lanes <= last; i += lanes)
        a = step(wide, i, a);
    auto rest = hn::Zero(Single());
    for (; i < last; ++i)
        rest = step(Single(), i, rest);
    return total(wide, hn::Add(hn::Add(a, b), hn::Add(c, d))) + hn::GetLane(rest);
}

double dot(std::span<const double> a, std::span<const double> b) {
    return sumOver(0, a.size(), [=](auto tag, std::size_t i, auto sum) HWY_ATTR {
        return hn::MulAdd(hn::LoadU(tag, &a[i]), hn::LoadU(tag, &b[i]), sum);
    });
}

double dotWithDifference(std::span<const double> a, const double* b, const double* c) {
    return sumOver(0, a.size(), [=](auto tag, std::size_t i, auto sum) HWY_ATTR {
        return hn::MulAdd(hn::LoadU(tag, &a[i]), hn::Sub(hn::LoadU(tag, b + i), hn::LoadU(tag, c + i)), sum);
    });
}

template <class Terms, class OtherTerms>
HWY_INLINE void combineTerms(std::span<double> out, double scale, const double* base, const Terms moves,
                             const OtherTerms pulls) {
    sumOver(0, out.size(), [=](auto tag, std::size_t i, auto unused) HWY_ATTR {
        const auto from = hn::LoadU(tag, base + i);
        auto change = hn::Zero(tag);
        for (const Term& term : moves)
            change =
                hn::MulAdd(hn::Set(tag, term.weight), hn::Sub(hn::LoadU(tag, term.values + i), from), change);
        for (const Term& term : pulls)
            change = hn::MulAdd(hn::Set(tag, term.weight), hn::LoadU(tag, term.values + i), change);
        hn::StoreU(hn::MulAdd(hn::Set(tag, scale), from, change), tag, &out[i]);
        return unused;
    });
}

void combine(std::span<double> out, double scale, const double* base, std::span<const Term> moves,
             std::span<const Term> pulls) {
    // The commonest shapes get loops of their own, with the weights in registers.
    if (moves.size() == 1 && pulls.size() == 2)
        combineTerms(out, scale, base, std::array{moves[0]}, std::array{pulls[0], pulls[1]});
    else if (moves.size() == 1 && pulls.size() == 1)
        combineTerms(out, scale, base, std::array{moves[0]}, std::array{pulls[0]});
    else if (moves.size() == 1 && pulls.empty())
        combineTerms(out, scale, base, std::array{moves[0]}, std::array<Term, 0>());
    else if (moves.empty() && pulls.size() == 1)
        combineTerms(out, scale, base, std::array<Term, 0>(), std::array{pulls[0]});
    else
        combineTerms(out, scale, base, moves, pulls);
}

/// exp(v) for v ≤ 0. What would be subnormal becomes zero, since subnormals are very slow. NaN stays NaN.
template <class Tag>
HWY_INLINE hn::Vec<Tag> decay(Tag tag, hn::Vec<Tag> v) {
    const auto lowest = hn::Set(tag, -600.0);
    const auto result = hn::IfThenZeroElse(hn::Lt(v, lowest), hn::Exp(tag, hn::Max(v, lowest)));
    return hn::IfThenElse(hn::Eq(v, v), result, v);
}

double exponentiate(std::span<double> values) {
    return sumOver(0, values.size(), [=](auto tag, std::size_t i, auto sum) HWY_ATTR {
        const auto power = decay(tag, hn::LoadU(tag, &values[i]));
        hn::StoreU(power, tag, &values[i]);
        return hn::Add(sum, power);
    });
}

double logisticLoss(std::span<double> margins, const double* labels) {
    return sumOver(0, margins.size(), [=](auto tag, std::size_t i, auto sum) HWY_ATTR {
        const auto one = hn::Set(tag, 1.0);
        const auto label = hn::LoadU(tag, labels + i);
        const auto margin = hn::Mul(label, hn::LoadU(tag, &margins[i]));
        const auto small = decay(tag, hn::Neg(hn::Abs(margin)));
        const auto wrong = hn::Lt(margin, hn::Zero(tag));
        const auto miss = hn::Div(hn::IfThenElse(wrong, one, small), hn::Add(one, small));
        hn::StoreU(hn::Neg(hn::Mul(label, miss)), tag, &margins[i]);
        return hn::Add(sum, hn::Sub(hn::Log1p(tag, small), hn::IfThenElseZero(wrong, margin)));
    });
}

double cahnHilliard(std::span<const double> u, double* gradient) {
    const std::size_t last = u.size() - 1;
    const auto cells = static_cast<double>(u.size() + 1);
    const double spacing = 1 / cells;
    // Each free point carries its own well and the slope on its left.
    const auto innerPoint = [=](auto tag, std::size_t i, auto sum) HWY_ATTR {
        const auto value = hn::LoadU(tag, &u[i]);
        const auto rise = hn::Sub(value, hn::LoadU(tag, &u[i - 1]));
        const auto bend = hn::Sub(rise, hn::Sub(hn::LoadU(tag, &u[i + 1]), value));
        const auto squared = hn::Mul(value, value);
        const auto wellSlope = hn::MulSub(squared, value, value);
        hn::StoreU(hn::MulAdd(hn::Set(tag, spacing), wellSlope, hn::Mul(hn::Set(tag, cells), bend)), tag,
                   gradient + i);
        const auto well =
            hn::Mul(squared, hn::MulSub(squared, hn::Set(tag, spacing / 4), hn::Set(tag, spacing / 2)));
        return hn::Add(sum, hn::MulAdd(hn::Mul(rise, rise), hn::Set(tag, cells / 2), well));
    };
    // In two parts, so that the long one starts on a cache line.
    const std::size_t aligned = std::clamp<std::size_t>(last, 1, 8);
    const double inner = sumOver(1, aligned, innerPoint) + sumOver(aligned, last, innerPoint);
    // The slopes next to the two fixed ends count twice.
    const auto edge = [&](std::size_t i) {
        const double rise = u[i] - (i == 0 ? -1 : u[i - 1]);
        const double next = (i == last ? 1 : u[i + 1]) - u[i];
        const double weighted = i == 0 ? 2 * rise : rise;
        const double squared = u[i] * u[i];
        gradient[i] = spacing * (squared * u[i] - u[i]) + cells * (weighted - (i == last ? 2 * next : next));
        return spacing * squared * (squared / 4 - 0.5) +
               cells * (weighted * rise / 2 + (i == last ? next * next : 0));
    };
    return inner + (edge(0) + (last > 0 ? edge(last) : 0) - spacing / 2);
}

const char* instructionSet() {
    return hwy::TargetName(HWY_TARGET);
}

} // namespace
} // namespace stepscope::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace stepscope::kernels {

HWY_EXPORT(instructionSet);
HWY_EXPORT(dot);
HWY_EXPORT(dotWithDifference);
HWY_EXPORT(combine);
HWY_EXPORT(exponentiate);
HWY_EXPORT(logisticLoss);
HWY_EXPORT(cahnHilliard);

std::string instructionSet() {
    return HWY_DYNAMIC_DISPATCH(instructionSet)();
}
double dot(std::span<const double> a, std::span<const double> b) {
    return HWY_DYNAMIC_DISPATCH(dot)(a, b);
}
double dotWithDifference(std::span<const double> a, const double* b, const double* c) {
    return HWY_DYNAMIC_DISPATCH(dotWithDifference)(a, b, c);
}
void combine(std::span<double> out, double scale, const double* base, std::span<const Term> moves,
             std::span<const Term> pulls) {
    HWY_DYNAMIC_DISPATCH(combine)(out, scale, base, moves, pulls);
}
double exponentiate(std::span<double> values) {
    return HWY_DYNAMIC_DISPATCH(exponentiate)(values);
}
double logisticLoss(std::span<double> margins, const double* labels) {
    return HWY_DYNAMIC_DISPATCH(logisticLoss)(margins, labels);
}
double cahnHilliard(std::span<const double> u, double* gradient) {
    return HWY_DYNAMIC_DISPATCH(cahnHilliard)(u, gradient);
}

} // namespace stepscope::kernels
#endif
