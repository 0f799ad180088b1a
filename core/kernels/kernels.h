#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>

// The inner loops, in the widest SIMD the processor has. On one processor each gives the same bits for
// a point whatever else is evaluated with it, and wherever it lies in memory.
namespace stepscope::kernels {

/// The name of the instruction set in use.
std::string instructionSet();

double dot(std::span<const double> a, std::span<const double> b);
/// a · (b − c).
double dotWithDifference(std::span<const double> a, const double* b, const double* c);

struct Term {
    double weight = 0;
    const double* values = nullptr;
};

/// out = scale·base + Σ moves.weight (moves.values − base) + Σ pulls.weight · pulls.values.
/// `out` may be one of the inputs.
void combine(std::span<double> out, double scale, const double* base, std::span<const Term> moves,
             std::span<const Term> pulls);

/// Replaces each value v, which must not be positive, with exp(v), and returns their sum.
double exponentiate(std::span<double> values);

/// Returns Σ ln(1 + exp(−label·margin)), and replaces each margin with the derivative of its term.
double logisticLoss(std::span<double> margins, const double* labels);

/// The discrete Cahn–Hilliard energy of the free values `u`, and its gradient.
double cahnHilliard(std::span<const double> u, double* gradient);

/// Consecutive rows of a dense matrix. They are aligned, and padded with zeros to `stride`, a multiple of 16.
template <class Entry>
struct DenseBlock {
    const Entry* entries = nullptr;
    std::size_t rows = 0; ///< A multiple of `denseRowGroup`.
    std::size_t stride = 0;
    bool streamed = false; ///< As many rows again follow, not yet in the cache, so fetching ahead pays.
};

inline constexpr std::size_t denseRowGroup = 8;

/// `count` aligned arrays, `stride` apart.
struct Panel {
    double* values = nullptr;
    std::size_t count = 0;
    std::size_t stride = 0;

    [[nodiscard]] double* operator[](std::size_t index) const { return values + (index * stride); }
};

/// products[p][r] = row r · points[p].
void multiply(const DenseBlock<float>& block, const Panel& points, const Panel& products);
void multiply(const DenseBlock<double>& block, const Panel& points, const Panel& products);
/// sums[p] += Σ weights[p][r] · row r.
void accumulate(const DenseBlock<float>& block, const Panel& weights, const Panel& sums);
void accumulate(const DenseBlock<double>& block, const Panel& weights, const Panel& sums);

/// Reads every entry once and does next to nothing with it: the speed limit of a pass over the data.
float readThrough(const DenseBlock<float>& block);

} // namespace stepscope::kernels
