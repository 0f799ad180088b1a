// A gradient on dense data needs two products with the matrix A: first A x (`multiply`), and then Aᵀw
// (`accumulate`). For a large A, reading it from memory takes most of the time. So both products are made on
// one block of rows while it is in the cache, for several points x at once, and the next block is fetched
// meanwhile. A "tile" is the few rows and points that are worked on together in registers.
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

constexpr std::size_t tilePoints = 3;
/// Every stride is a multiple of this.
constexpr std::size_t stepColumns = 16;
constexpr std::size_t cacheLine = 64;

/// The two products. Each is one "look" at a block of rows.
enum class Look { Multiply, Accumulate };

/// Tiles are as large as the registers allow: 32 of them with AVX-512, 16 otherwise.
constexpr std::size_t tileRows(Look look, std::size_t points) {
    const std::size_t mostPointsWithAllRows = look == Look::Multiply ? 1 : 2;
    return HWY_TARGET <= HWY_AVX3 || points <= mostPointsWithAllRows ? denseRowGroup : denseRowGroup / 2;
}

/// Fetches a stretch of memory evenly over the steps of a tile, so that memory works while the tile computes.
template <std::size_t LinesPerStep>
class Lookahead {
public:
    Lookahead(const char* from, std::size_t bytes, std::size_t steps)
        : next_(from), streamBytes_(bytes / LinesPerStep), stepBytes_(streamBytes_ / steps) {}

    HWY_INLINE void step() {
        // Several distant streams come in faster than one.
#pragma GCC unroll 8
        for (std::size_t stream = 0; stream < LinesPerStep; ++stream)
            __builtin_prefetch(next_ + (stream * streamBytes_), 0, 2);
        next_ += stepBytes_;
    }

private:
    const char* next_;
    std::size_t streamBytes_;
    std::size_t stepBytes_;
};

struct NoLookahead {
    HWY_INLINE void step() {}
};

HWY_INLINE Lanes load(const double* from) {
    return hn::Load(Tag(), from);
}
HWY_INLINE Lanes load(const float* from) {
    return hn::PromoteTo(Tag(), hn::Load(hn::Rebind<float, Tag>(), from));
}

template <std::size_t Points, std::size_t Rows, class Entry, class Ahead>
HWY_NOINLINE void multiplyTile(const Entry* rows, std::size_t stride, const Panel points,
                               const Panel products, Ahead ahead) {
    std::array<std::array<Lanes, Rows>, Points> sums;
    for (auto& ofPoint : sums)
        ofPoint.fill(hn::Zero(Tag()));
    for (std::size_t first = 0; first < stride; first += stepColumns) {
        ahead.step();
#pragma GCC unroll 4
        for (std::size_t offset = 0; offset < stepColumns; offset += hn::Lanes(Tag())) {
            const std::size_t column = first + offset;
            std::array<Lanes, Points> x;
#pragma GCC unroll 8
            for (std::size_t p = 0; p < Points; ++p)
                x[p] = load(points[p] + column);
#pragma GCC unroll 8
            for (std::size_t r = 0; r < Rows; ++r) {
                const Lanes entry = load(rows + (r * stride) + column);
#pragma GCC unroll 8
                for (std::size_t p = 0; p < Points; ++p)
                    sums[p][r] = hn::MulAdd(entry, x[p], sums[p][r]);
            }
        }
    }
#pragma GCC unroll 8
    for (std::size_t p = 0; p < Points; ++p)
#pragma GCC unroll 8
        for (std::size_t r = 0; r < Rows; ++r)
            products[p][r] = hn::GetLane(hn::SumOfLanes(Tag(), sums[p][r]));
}

template <std::size_t Points, std::size_t Rows, class Entry, class Ahead>
HWY_NOINLINE void accumulateTile(const Entry* rows, std::size_t stride, const Panel weights, const Panel sums,
                                 Ahead ahead) {
    std::array<std::array<Lanes, Rows>, Points> factors;
    for (std::size_t p = 0; p < Points; ++p)
        for (std::size_t r = 0; r < Rows; ++r)
            factors[p][r] = hn::Set(Tag(), weights[p][r]);
    for (std::size_t first = 0; first < stride; first += stepColumns) {
        ahead.step();
#pragma GCC unroll 4
        for (std::size_t offset = 0; offset < stepColumns; offset += hn::Lanes(Tag())) {
            const std::size_t column = first + offset;
            std::array<Lanes, Points> sum;
#pragma GCC unroll 8
            for (std::size_t p = 0; p < Points; ++p)
                sum[p] = load(sums[p] + column);
#pragma GCC unroll 8
            for (std::size_t r = 0; r < Rows; ++r) {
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
}

Panel partOf(const Panel& panel, std::size_t first, std::size_t offset) {
    return {panel[first] + offset, panel.count - first, panel.stride};
}

/// The tiles of `Points` points, from point `first` on. Each look fetches one half of the next block, which
/// the groups of points share in proportion to their work; there are at least `Sharers` such groups.
template <Look Which, std::size_t Points, std::size_t Sharers, class Entry>
void workOnGroup(const DenseBlock<Entry>& block, const Panel& in, const Panel& out, std::size_t first) {
    constexpr std::size_t rows = tileRows(Which, Points);
    using Ahead = Lookahead<rows * stepColumns * sizeof(Entry) / (2 * Sharers * cacheLine)>;
    const std::size_t halfBlock = block.streamed ? block.rows * block.stride * sizeof(Entry) / 2 : 0;
    const std::size_t tileShare = halfBlock * Points * rows / (in.count * block.rows);
    const char* upcoming = reinterpret_cast<const char*>(block.entries) +
                           (halfBlock * (Which == Look::Multiply ? 2 : 3)) + (halfBlock * first / in.count);
    for (std::size_t row = 0; row < block.rows; row += rows, upcoming += tileShare) {
        const Entry* const entries = block.entries + (row * block.stride);
        const Ahead ahead(upcoming, tileShare, block.stride / stepColumns);
        if constexpr (Which == Look::Multiply)
            multiplyTile<Points, rows>(entries, block.stride, partOf(in, first, 0), partOf(out, first, row),
                                       ahead);
        else
            accumulateTile<Points, rows>(entries, block.stride, partOf(in, first, row), partOf(out, first, 0),
                                         ahead);
    }
}

template <Look Which, class Entry>
void workOnBlock(const DenseBlock<Entry>& block, Panel in, const Panel& out) {
    if (Which == Look::Accumulate)
        in.count = out.count; // There may be more weights than sums.
    for (std::size_t first = 0; first < in.count; first += tilePoints) {
        if (in.count - first == 1)
            workOnGroup<Which, 1, 1>(block, in, out, first);
        else if (in.count - first == 2)
            workOnGroup<Which, 2, 1>(block, in, out, first);
        else if (in.count < 2 * tilePoints)
            workOnGroup<Which, tilePoints, 1>(block, in, out, first);
        else
            workOnGroup<Which, tilePoints, 2>(block, in, out, first);
    }
}

void multiplyFloats(const DenseBlock<float>& block, const Panel& points, const Panel& products) {
    workOnBlock<Look::Multiply>(block, points, products);
}
void multiplyDoubles(const DenseBlock<double>& block, const Panel& points, const Panel& products) {
    workOnBlock<Look::Multiply>(block, points, products);
}
void accumulateFloats(const DenseBlock<float>& block, const Panel& weights, const Panel& sums) {
    workOnBlock<Look::Accumulate>(block, weights, sums);
}
void accumulateDoubles(const DenseBlock<double>& block, const Panel& weights, const Panel& sums) {
    workOnBlock<Look::Accumulate>(block, weights, sums);
}

void multiplyAndAccumulate(const DenseBlock<double>& block, const Panel& point, const Panel& products,
                           const Panel& sum) {
    constexpr std::size_t rows = denseRowGroup / 2;
    for (std::size_t row = 0; row < block.rows; row += rows) {
        const double* const entries = block.entries + (row * block.stride);
        multiplyTile<1, rows>(entries, block.stride, point, partOf(products, 0, row), NoLookahead());
        accumulateTile<1, rows>(entries, block.stride, partOf(products, 0, row), sum, NoLookahead());
    }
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
HWY_EXPORT(multiplyAndAccumulate);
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
void multiplyAndAccumulate(const DenseBlock<double>& block, const Panel& point, const Panel& products,
                           const Panel& sum) {
    HWY_DYNAMIC_DISPATCH(multiplyAndAccumulate)(block, point, products, sum);
}
float readThrough(const DenseBlock<float>& block) {
    return HWY_DYNAMIC_DISPATCH(readThrough)(block);
}

} // namespace stepscope::kernels
#endif
