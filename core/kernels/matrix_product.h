#pragma once

#include <cstddef>

namespace stepscope::kernels {

/// Part of a matrix that is stored by columns, `stride` apart.
template <class Entry>
struct ColumnBlock {
    Entry* entries = nullptr;
    std::size_t rows = 0;
    std::size_t columns = 0;
    std::size_t stride = 0;
};

enum class Triangle {
    Both,
    Lower, ///< Entries above the diagonal may or may not be updated.
};

/// C += factor · A Bᵀ. Eigen is compiled for the oldest x86-64 processors, and this is several times as fast
/// on newer ones.
void addProduct(const ColumnBlock<double>& c, double factor, const ColumnBlock<const double>& a,
                const ColumnBlock<const double>& b, Triangle triangle = Triangle::Both);

} // namespace stepscope::kernels
