#include "core/kernels/kernels.h"

#include <algorithm>
#include <array>

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/kernels/dense_kernels.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace stepscope::kernels::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;
using Lanes = hn::Vec<Tag>;

// Tiles are as large as the registers allow: 32 of them with AVX-512, 16 otherwise.
template <std::size_t Points>
constexpr std::size_t tileRows = HWY_TARGET <= HWY_AVX3 || Points == 1 ? 8 : 4;
constexpr std::size_t tilePoints = 3;

HWY_INLINE Lanes load(const double* from) {
    return hn::Load(Tag(), from);
}
HWY_INLINE Lanes load(const float* from) {
    return hn::PromoteTo(Tag(), hn::Load(hn::Rebind<float, Tag>(), from));
}

template <std::size_t Points, class Entry>
HWY_NOINLINE void multiplyTile(const Entry* rows, std::size_t stride, const Panel points,
                               const Panel products) {
    std::array<std::array<Lanes, tileRows<Points>>, Points> sums;
    for (auto& ofPoint : sums)
        ofPoint.fill(hn::Zero(Tag()));
    for (std::size_t column = 0; column < stride; column += hn::Lanes(Tag())) {
        std::array<Lanes, Points> x;
#pragma GCC unroll 8
        for (std::size_t p = 0; p < Points; ++p)
            x[p] = load(points[p] + column);
#pragma GCC unroll 8
        for (std::size_t r = 0; r < tileRows<Points>; ++r) {
            const Lanes entry = load(rows + (r * stride) + column);
#pragma GCC unroll 8
            for (std::size_t p = 0; p < Points; ++p)
                sums[p][r] = hn::MulAdd(entry, x[p], sums[p][r]);
        }
    }
#pragma GCC unroll 8
    for (std::size_t p = 0; p < Points; ++p)
#pragma GCC unroll 8
        for (std::size_t r = 0; r < tileRows<Points>; ++r)
            products[p][r] = hn::GetLane(hn::SumOfLanes(Tag(), sums[p][r]));
}

template <std::size_t Points, class Entry>
HWY_NOINLINE void accumulateTile(const Entry* rows, std::size_t stride, const Panel weights, const Panel sums,
                                 const char* upcoming, std::size_t bytesPerStep) {
    std::array<std::array<Lanes, tileRows<Points>>, Points> factors;
    for (std::size_t p = 0; p < Points; ++p)
        for (std::size_t r = 0; r < tileRows<Points>; ++r)
            factors[p][r] = hn::Set(Tag(), weights[p][r]);
    for (std::size_t column = 0; column < stride; column += hn::Lanes(Tag()), upcoming += bytesPerStep) {
        for (std::size_t byte = 0; byte < bytesPerStep; byte += 64)
            __builtin_prefetch(upcoming + byte, 0, 2);
        std::array<Lanes, Points> sum;
#pragma GCC unroll 8
        for (std::size_t p = 0; p < Points; ++p)
            sum[p] = load(sums[p] + column);
#pragma GCC unroll 8
        for (std::size_t r = 0; r < tileRows<Points>; ++r) {
            const Lanes entry = load(rows + (r * stride) + column);
#pragma GCC unroll 8
            for (std::size_t p = 0; p < Points; ++p)
                sum[p] = hn::MulAdd(entry, factors[p][r], sum[p]);
        }
#pragma GCC unroll 8
        for (std::size_t p = 0; p < Points; ++p)
            hn::Store(sum[p], Tag(), sums[p] + column);
    }
}

/// Calls work(size, point, row) for each tile, with its number of points as a compile-time size.
template <class Work>
HWY_INLINE void forEachTile(std::size_t points, std::size_t rows, const Work& work) {
    for (std::size_t point = 0; point < points; point += tilePoints) {
        for (std::size_t row = 0; row < rows;
             row += points - point == 1 ? tileRows<1> : tileRows<tilePoints>) {
            if (points - point == 1)
                work(std::integral_constant<std::size_t, 1>(), point, row);
            else if (points - point == 2)
                work(std::integral_constant<std::size_t, 2>(), point, row);
            else
                work(std::integral_constant<std::size_t, tilePoints>(), point, row);
        }
    }
}

Panel partOf(const Panel& panel, std::size_t first, std::size_t offset) {
    return {panel[first] + offset, panel.count - first, panel.stride};
}

template <class Entry>
void multiplyBlock(const DenseBlock<Entry>& block, const Panel& points, const Panel& products) {
    forEachTile(points.count, block.rows, [&](auto size, std::size_t point, std::size_t row) HWY_ATTR {
        multiplyTile<size()>(block.entries + (row * block.stride), block.stride, partOf(points, point, 0),
                             partOf(products, point, row));
    });
}

template <class Entry>
void accumulateBlock(const DenseBlock<Entry>& block, const Panel& weights, const Panel& sums) {
    forEachTile(sums.count, block.rows, [&](auto size, std::size_t point, std::size_t row) HWY_ATTR {
        const Entry* const rows = block.entries + (row * block.stride);
        // Memory would idle during this second look at the rows, so the last tiles fetch the next block.
        const std::size_t bytesPerStep = block.streamed && point + size() == sums.count
                                             ? tileRows<size()> * hn::Lanes(Tag()) * sizeof(Entry)
                                             : 0;
        const auto* const upcoming = reinterpret_cast<const char*>(rows + (block.rows * block.stride));
        accumulateTile<size()>(rows, block.stride, partOf(weights, point, row), partOf(sums, point, 0),
                               upcoming, bytesPerStep);
    });
}

void multiplyFloats(const DenseBlock<float>& block, const Panel& points, const Panel& products) {
    multiplyBlock(block, points, products);
}
void multiplyDoubles(const DenseBlock<double>& block, const Panel& points, const Panel& products) {
    multiplyBlock(block, points, products);
}
void accumulateFloats(const DenseBlock<float>& block, const Panel& weights, const Panel& sums) {
    accumulateBlock(block, weights, sums);
}
void accumulateDoubles(const DenseBlock<double>& block, const Panel& weights, const Panel& sums) {
    accumulateBlock(block, weights, sums);
}

float readThrough(const DenseBlock<float>& block) {
    const hn::CappedTag<float, 16> tag;
    auto sum = hn::Zero(tag);
    for (std::size_t row = 0; row < block.rows; row += denseRowGroup) {
        for (std::size_t column = 0; column < block.stride; column += hn::Lanes(tag)) {
            auto group = hn::Zero(tag);
            for (std::size_t r = row; r < row + denseRowGroup; ++r)
                group = hn::Add(group, hn::Load(tag, block.entries + (r * block.stride) + column));
            sum = hn::Add(sum, group);
        }
    }
    return hn::GetLane(hn::SumOfLanes(tag, sum));
}

} // namespace
} // namespace stepscope::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace stepscope::kernels {

HWY_EXPORT(multiplyFloats);
HWY_EXPORT(multiplyDoubles);
HWY_EXPORT(accumulateFloats);
HWY_EXPORT(accumulateDoubles);
HWY_EXPORT(readThrough);

void multiply(const DenseBlock<float>& block, const Panel& points, const Panel& products) {
    HWY_DYNAMIC_DISPATCH(multiplyFloats)(block, points, products);
}
void multiply(const DenseBlock<double>& block, const Panel& points, const Panel& products) {
    HWY_DYNAMIC_DISPATCH(multiplyDoubles)(block, points, products);
}
void accumulate(const DenseBlock<float>& block, const Panel& weights, const Panel& sums) {
    HWY_DYNAMIC_DISPATCH(accumulateFloats)(block, weights, sums);
}
void accumulate(const DenseBlock<double>& block, const Panel& weights, const Panel& sums) {
    HWY_DYNAMIC_DISPATCH(accumulateDoubles)(block, weights, sums);
}
float readThrough(const DenseBlock<float>& block) {
    return HWY_DYNAMIC_DISPATCH(readThrough)(block);
}

} // namespace stepscope::kernels
#endif
