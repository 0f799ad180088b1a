#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <utility>

// The inner loops, in the widest SIMD the processor has. On one processor each gives the same bits for
// a point whatever else is evaluated with it, and wherever it lies in memory.
namespace stepscope::kernels {

/// The name of the instruction set in use.
std::string instructionSet();

double dot(std::span<const double> a, std::span<const double> b);
/// a · (b − c).
double dotWithDifference(std::span<const double> a, const double* b, const double* c);

/// The length, even where its square is beyond the range of a double.
double norm(std::span<const double> values);
double sumOfSizes(std::span<const double> values);
/// The least and the greatest, of at least one value.
std::pair<double, double> extremesOf(std::span<const double> values);
std::size_t countOf(std::span<const double> values, double value);
/// NaN stays NaN in both of these.
void clamp(std::span<double> values, double lower, double upper);
/// Moves each value towards 0 by `amount`, but not beyond.
void shrink(std::span<double> values, double amount);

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

/// A multistep method on the test equation x' = −λx, for many λ side by side. Each x is kept near 1, with
/// its power of two apart, so that it can fall below the range of a double and come back.
struct TestLanes {
    static constexpr std::size_t count = 64;
    using Values = std::array<double, count>;

    Values lambda{};
    std::array<Values, 8> history{}; ///< Oldest first.
    Values exponent{};
    Values peak{};    ///< The largest |x| so far.
    Values gain{};    ///< How far x has risen from its lowest, or 1.
    Values rebound{}; ///< The largest gain so far.
};

/// `steps` is 1, 2, 4 or 8. A row is 2·steps + 2 numbers: the weights of x[j] − x for all but the newest
/// point x, that of x, those of −λx[j] from the oldest to the new point, and 1 to rescale afterwards.
void advance(TestLanes& lanes, std::size_t steps, std::span<const double> rows);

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

/// Both for one point, with the products as the weights. It gives the same bits as the two calls, but uses a
/// few short rows twice while they are in the fastest cache.
void multiplyAndAccumulate(const DenseBlock<double>& block, const Panel& point, const Panel& products,
                           const Panel& sum);

/// Reads every entry once and does next to nothing with it: the speed limit of a pass over the data.
float readThrough(const DenseBlock<float>& block);

} // namespace stepscope::kernels
