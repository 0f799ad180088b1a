// Conjugate gradients are algorithm 5.2 of Nocedal and Wright, "Numerical Optimization". MINRES is that of
// Paige and Saunders (1975): the Lanczos vectors v make M tridiagonal, and Givens rotations solve the least
// squares problem for that matrix one column at a time.
#include "core/numerics/symmetric_solve.h"

#include "core/kernels/kernels.h"
#include "core/numerics/eigenvalues.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace stepscope {
namespace {

/// MINRES stops at this residual, as a share of ‖b‖.
constexpr double wantedResidual = 1e-13;
/// A larger residual means that there is no solution, or that rounding hides it.
constexpr double acceptedResidual = 1e-6;

/// Without rounding, there would be at most one for each unknown.
std::size_t mostProductsFor(std::size_t unknowns) {
    return 200 + (10 * unknowns);
}

/// out = scale·base + weight·other.
void mix(std::span<double> out, double scale, const double* base, double weight, const double* other) {
    const kernels::Term term{weight, other};
    kernels::combine(out, scale, base, {}, {&term, 1});
}

/// b/‖b‖. Its squares can neither overflow nor underflow.
Vector unitAlong(std::span<const double> b, double length) {
    Vector unit(b.size());
    std::ranges::transform(b, unit.begin(), [length](double entry) { return entry / length; });
    return unit;
}

void solveByMinres(const LinearMap& matrix, Vector v, std::span<double> x) {
    Vector older(v.size());
    Vector next(v.size());
    std::array directions{older, older};
    std::array cosines{1.0, 1.0}; // Of the newest rotation, and of the one before.
    std::array sines{0.0, 0.0};
    double beta = 0;
    double residual = 1;
    for (std::size_t i = 0; i < mostProductsFor(v.size()) && std::abs(residual) > wantedResidual; ++i) {
        matrix(v, next);
        const double alpha = kernels::dot(v, next);
        const std::array known{kernels::Term{-alpha, v.data()}, kernels::Term{-beta, older.data()}};
        kernels::combine(next, 1, next.data(), {}, known);
        const double above = (sines[0] * alpha) + (cosines[0] * cosines[1] * beta);
        const double farAbove = sines[1] * beta;
        const double unrotated = (cosines[0] * alpha) - (sines[0] * cosines[1] * beta);
        beta = kernels::norm(next);
        const double diagonal = std::hypot(unrotated, beta);
        if (!(diagonal > 0))
            return;
        cosines = {unrotated / diagonal, cosines[0]};
        sines = {beta / diagonal, sines[0]};
        const std::array earlier{kernels::Term{-above / diagonal, directions[0].data()},
                                 kernels::Term{-farAbove / diagonal, directions[1].data()}};
        kernels::combine(directions[1], 1 / diagonal, v.data(), {}, earlier);
        std::swap(directions[0], directions[1]);
        mix(x, 1, x.data(), cosines[0] * residual, directions[0].data());
        residual *= -sines[0];
        std::swap(older, v);
        kernels::combine(v, 1 / beta, next.data(), {}, {});
    }
}

/// The matrix is scaled to a unit diagonal first, so that no unknown hides behind a larger one.
void solveByEigenvalues(const LinearMap& matrix, const Vector& b, std::span<double> x) {
    const std::size_t size = b.size();
    std::vector columns(size, Vector(size));
    Vector scales(size);
    Vector unit(size);
    for (std::size_t j = 0; j < size; ++j) {
        unit[j] = 1;
        matrix(unit, columns[j]);
        unit[j] = 0;
        scales[j] = std::isnormal(columns[j][j]) ? 1 / std::sqrt(std::abs(columns[j][j])) : 1;
    }
    const EigenBasis basis = eigenBasis(
        [&](std::span<const double> in, std::span<double> out) {
            std::ranges::fill(out, 0.0);
            for (std::size_t j = 0; j < size; ++j)
                for (std::size_t i = 0; in[j] != 0 && i < size; ++i)
                    out[i] += scales[i] * columns[j][i] * scales[j] * in[j];
        },
        size);
    std::ranges::transform(b, scales, unit.begin(), std::multiplies());
    for (std::size_t i = 0; i < basis.values.size(); ++i)
        if (std::abs(basis.values[i]) > 4 * epsilon * std::max(basis.values.back(), -basis.values.front()))
            mix(x, 1, x.data(), kernels::dot(basis.vector(i), unit) / basis.values[i],
                basis.vector(i).data());
    std::ranges::transform(x, scales, x.begin(), std::multiplies());
}

} // namespace

Definiteness solvePositive(const LinearMap& matrix, std::span<const double> b, std::span<double> x,
                           double share) {
    std::ranges::fill(x, 0.0);
    const double length = kernels::norm(b);
    if (length == 0)
        return Definiteness::Solved;
    Vector residual = unitAlong(b, length);
    Vector direction = residual;
    Vector bent(b.size());
    double size = 1;
    for (std::size_t i = 0; i < mostProductsFor(b.size()); ++i) {
        matrix(direction, bent);
        const double curvature = kernels::dot(direction, bent);
        if (!(curvature > 0)) {
            if (i == 0)
                std::ranges::copy(b, x.begin());
            return Definiteness::NotPositive;
        }
        mix(x, 1, x.data(), length * (size / curvature), direction.data());
        mix(residual, 1, residual.data(), -size / curvature, bent.data());
        const double before = std::exchange(size, kernels::dot(residual, residual));
        if (size <= share * share)
            return Definiteness::Solved;
        mix(direction, size / before, direction.data(), 1, residual.data());
    }
    return Definiteness::Unfinished;
}

bool solveSymmetric(const LinearMap& matrix, std::span<const double> b, std::span<double> x) {
    std::ranges::fill(x, 0.0);
    const double length = kernels::norm(b);
    if (length == 0 || !std::isfinite(length))
        return length == 0;
    const Vector unit = unitAlong(b, length);
    if (b.size() <= largestFormedMatrix)
        solveByEigenvalues(matrix, unit, x);
    else
        solveByMinres(matrix, unit, x);
    Vector residual(b.size());
    matrix(x, residual);
    mix(residual, 1, residual.data(), -1, unit.data());
    kernels::combine(x, length, x.data(), {}, {});
    return kernels::norm(residual) <= acceptedResidual;
}

} // namespace stepscope
