// C += factor · A Bᵀ, blocked as in Goto and van de Geijn, "Anatomy of high-performance matrix
// multiplication" (2008). A and B are copied into narrow strips, and one tile of C stays in registers while a
// strip of each streams past it.
#include "core/kernels/matrix_product.h"

#include <algorithm>
#include <array>
#include <vector>

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/kernels/matrix_product.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace stepscope::kernels::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Reals = hn::CappedTag<double, 8>;

// A tile of 3 × 4 vectors leaves four of the 16 registers for the factors.
constexpr std::size_t lanes = hn::MaxLanes(Reals());
constexpr std::size_t tilePacks = 3;
constexpr std::size_t tileRows = tilePacks * lanes;
constexpr std::size_t tileColumns = 4;
/// A strip of A with this many columns fits into the first-level cache.
constexpr std::size_t mostDepth = 128;

/// Copies `Width` rows from `row` on, column after column. Rows past the end become zeros.
template <std::size_t Width>
void copyStrip(const ColumnBlock<const double>& from, std::size_t row, std::size_t first, std::size_t depth,
               double* to) {
    const std::size_t count = std::min(Width, from.rows - row);
    for (std::size_t k = 0; k < depth; ++k) {
        const double* const column = from.entries + ((first + k) * from.stride) + row;
        if (count == Width)
            hwy::CopyBytes<Width * sizeof(double)>(column, to + (k * Width));
        else
            std::fill(std::copy_n(column, count, to + (k * Width)), to + ((k + 1) * Width), 0.0);
    }
}

void addTile(const double* a, const double* b, std::size_t depth, double factor, double* c,
             std::size_t stride) {
    const Reals tag;
    hn::Vec<Reals> sums[tileColumns][tilePacks];
#pragma GCC unroll 12
    for (std::size_t i = 0; i < tileColumns * tilePacks; ++i)
        sums[i / tilePacks][i % tilePacks] = hn::Zero(tag);
    for (std::size_t k = 0; k < depth; ++k) {
#pragma GCC unroll 12
        for (std::size_t i = 0; i < tileColumns * tilePacks; ++i) {
            auto& sum = sums[i / tilePacks][i % tilePacks];
            sum = hn::MulAdd(hn::Load(tag, a + (k * tileRows) + (i % tilePacks * lanes)),
                             hn::Set(tag, b[(k * tileColumns) + (i / tilePacks)]), sum);
        }
    }
#pragma GCC unroll 12
    for (std::size_t i = 0; i < tileColumns * tilePacks; ++i) {
        double* const place = c + (i / tilePacks * stride) + (i % tilePacks * lanes);
        hn::StoreU(
            hn::MulAdd(hn::Set(tag, factor), sums[i / tilePacks][i % tilePacks], hn::LoadU(tag, place)), tag,
            place);
    }
}

void addProduct(const ColumnBlock<double>& c, double factor, const ColumnBlock<const double>& a,
                const ColumnBlock<const double>& b, Triangle triangle) {
    std::vector<double> stripsOfB((c.columns + tileColumns) * std::min(mostDepth, a.columns));
    HWY_ALIGN std::array<double, tileRows * mostDepth> stripOfA;
    for (std::size_t first = 0; first < a.columns; first += mostDepth) {
        const std::size_t depth = std::min(mostDepth, a.columns - first);
        for (std::size_t column = 0; column < c.columns; column += tileColumns)
            copyStrip<tileColumns>(b, column, first, depth, &stripsOfB[column * depth]);
        for (std::size_t row = 0; row < c.rows; row += tileRows) {
            copyStrip<tileRows>(a, row, first, depth, stripOfA.data());
            const std::size_t end =
                triangle == Triangle::Lower ? std::min(c.columns, row + tileRows) : c.columns;
            for (std::size_t column = 0; column < end; column += tileColumns) {
                double* const corner = c.entries + (column * c.stride) + row;
                if (row + tileRows <= c.rows && column + tileColumns <= c.columns) {
                    addTile(stripOfA.data(), &stripsOfB[column * depth], depth, factor, corner, c.stride);
                    continue;
                }
                std::array<double, tileRows * tileColumns> edge{};
                addTile(stripOfA.data(), &stripsOfB[column * depth], depth, factor, edge.data(), tileRows);
                for (std::size_t j = 0; j < std::min(tileColumns, c.columns - column); ++j)
                    for (std::size_t i = 0; i < std::min(tileRows, c.rows - row); ++i)
                        corner[(j * c.stride) + i] += edge[(j * tileRows) + i];
            }
        }
    }
}

} // namespace
} // namespace stepscope::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace stepscope::kernels {

HWY_EXPORT(addProduct);

void addProduct(const ColumnBlock<double>& c, double factor, const ColumnBlock<const double>& a,
                const ColumnBlock<const double>& b, Triangle triangle) {
    HWY_DYNAMIC_DISPATCH(addProduct)(c, factor, a, b, triangle);
}

} // namespace stepscope::kernels
#endif
