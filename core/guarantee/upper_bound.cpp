// A proof that the measure is at most U (Drori and Teboulle 2014) is a set of weights y_ij ≥ 0 for which
//
//     U·start − measure − Σ y_ij s_ij
//
// has no function values in it, and is a positive semidefinite quadratic form in (x_0, u_0, …, u_N). Here
// start is ‖x_0‖² or f_0, and s_ij = (1 − q)(h_i − h_j − ⟨u_j, x_i − x_j⟩ − ‖u_i − u_j‖²/2) ≥ 0 holds on
// every function of the class. Then measure ≤ U·start. For two points of a term r, s_ij is
// r_i − r_j − ⟨u_j, x_i − x_j⟩ instead, where u_j is a subgradient.
//
// The check runs in double-double arithmetic, and allows for its own rounding. Let F be the form's matrix,
// and n its order. Each operation errs by at most δ times the size of its operands.
//
// Building F: an entry is a sum of at most 8n terms, each from fewer than n operations. So its error is at
// most γM_jk, where γ = 16nδ and M_jk is the sum of the terms' sizes. For any d > 0, we have 2|v_j v_k| ≤
// v_j² d_j/d_k + v_k² d_k/d_j. So the errors cannot outweigh γ Σ_k M_jk d_j/d_k on the diagonal.
//
// Eliminating: if that succeeds, it is exact for a matrix whose entries differ by at most γ√(F_jj F_kk)
// (Higham, "Accuracy and Stability of Numerical Algorithms", theorem 10.3). Those cannot outweigh nγF_jj.
//
// Both amounts are taken off the diagonal first, so success shows that the exact form is semidefinite (as in
// Rump, "Verification of positive definiteness", 2006). The method in question is the one whose points x_i
// have the 32-digit coefficients of `symbolicRun`. They are much closer to its rows than those are to exact
// numbers. Under a term, the coefficients have 16 digits, and are those of the method's own iteration.
#include "core/guarantee/upper_bound.h"

#include "core/base/invariant.h"
#include "core/guarantee/run_points.h"
#include "core/method/symbolic_run.h"

#include <qd/dd_real.h>

#include <algorithm>
#include <map>

namespace stepscope {
namespace {

using Precise = dd_real;
using Precises = std::vector<Precise>;

/// δ. The QD library's operations are good to a few units of 2⁻¹⁰⁴.
constexpr double operationError = 0x1p-100;
/// Below this, the lower half of a double-double underflows, and δ no longer holds.
constexpr double leastPivot = 1e-280;
/// Covers the few operations in double that turn the last pivot into the bound.
constexpr double boundMargin = 16 * epsilon;

double sizeOf(const Precise& value) {
    return std::abs(to_double(value));
}

/// F and M, in their lower triangles.
class Form {
public:
    explicit Form(std::size_t order) : order_(order), entries_(order * order, 0.0), sizes_(order * order) {}

    /// Adds term · v_j v_k. `size` is at least the size of every operand that the term came from.
    void add(std::size_t j, std::size_t k, const Precise& term, double size) {
        const std::size_t place = (std::max(j, k) * order_) + std::min(j, k);
        entries_[place] += j == k ? term : mul_pwr2(term, 0.5);
        sizes_[place] += size;
    }

    void addSquare(const Precise& weight, const Precises& vector) {
        for (std::size_t j = 0; j < order_; ++j) {
            for (std::size_t k = 0; k <= j; ++k) {
                const Precise term = weight * vector[j] * vector[k] * (j == k ? 1.0 : 2.0);
                add(j, k, term, sizeOf(term));
            }
        }
    }

    /// What must be added to F_00 to make the form semidefinite. It may be negative, or infinite. For a start
    /// with ‖x_0‖² ≤ 1, this is the bound U. All variables but x_0 are eliminated, from the last one back,
    /// and what is then left of F_00 must not be negative.
    double shortfall(const Task& task) && {
        const double gamma = 16 * static_cast<double>(order_) * operationError;
        const double firstEntry = sizeOf(at(0, 0));
        if (!subtractRoundingErrors(gamma))
            return infinity;
        for (std::size_t j = order_ - 1; j > 0; --j) {
            task.throwIfCancelled();
            if (!(at(j, j) > leastPivot))
                return infinity;
            for (std::size_t k = 0; k < j; ++k) {
                const Precise share = at(j, k) / at(j, j);
                for (std::size_t l = 0; l <= k; ++l)
                    at(k, l) -= share * at(j, l);
            }
        }
        const double needed = -to_double(at(0, 0));
        // The second term is nγF_00 for the final F_00, which was not known beforehand.
        const double margin = (boundMargin * std::abs(needed)) +
                              (static_cast<double>(order_) * gamma * (firstEntry + std::abs(needed)));
        return std::isfinite(needed) ? needed + margin : infinity;
    }

private:
    Precise& at(std::size_t row, std::size_t column) { return entries_[(row * order_) + column]; }

    /// False if the diagonal already shows that no F_00 will do.
    bool subtractRoundingErrors(double gamma) {
        // d_j = √F_jj. For d_0, the size that F_00 must have for each other variable by itself.
        Vector d(order_);
        double first = sizes_[0];
        for (std::size_t j = 1; j < order_; ++j) {
            if (!(at(j, j) > leastPivot))
                return false;
            d[j] = std::sqrt(sizeOf(at(j, j)));
            first += std::pow(sizeOf(at(j, 0)) / d[j], 2);
        }
        d[0] = std::sqrt(first);
        for (std::size_t j = 0; j < order_; ++j) {
            double sum = static_cast<double>(order_) * sizeOf(at(j, j));
            for (std::size_t k = 0; k < order_; ++k)
                if (const double size = sizes_[(std::max(j, k) * order_) + std::min(j, k)]; size > 0)
                    sum += size * (d[j] / d[k]);
            at(j, j) -= gamma * sum;
        }
        return true;
    }

    std::size_t order_;
    Precises entries_;
    Vector sizes_;
};

struct PreciseWeight {
    std::size_t i;
    std::size_t j;
    Precise weight;
    double size; ///< Of the weights that it was computed from.
};

struct BalancedWeights {
    std::vector<PreciseWeight> pairs;
    Precise onFirstValue = 0.0; ///< The multiple of f_0 that they use up.
};

/// Adds weights so that every function value cancels. Each s_ij holds +h_i − h_j. So think of y_ij as a flow
/// from point i to point j: h_i cancels when the flows at point i balance. Any surplus is sent to the
/// minimiser, whose h is 0, and any lack is taken from it. If the minimiser may be infinitely far away, the
/// lack is taken from x_0 instead.
BalancedWeights balanced(const Multipliers& multipliers, const WorstCaseSpec& spec, const RunPoints& run) {
    const std::size_t star = run.points.size();
    BalancedWeights result;
    Precises surplus(star + 1, 0.0);
    Vector flow(star + 1);
    Precises fromStar(star, 0.0);
    if (spec.criterion == Criterion::Gap) {
        surplus[star - 1] = -1.0;
        flow[star - 1] = 1;
    }
    if (spec.criterion == Criterion::Gap && spec.term) {
        surplus[run.partner] = -1.0;
        flow[run.partner] = 1;
    }
    const auto add = [&](std::size_t i, std::size_t j, const Precise& weight, double size) {
        surplus[i] -= weight;
        surplus[j] += weight;
        flow[i] += size;
        flow[j] += size;
        if (i == star)
            fromStar[j] += weight;
        else
            result.pairs.push_back({i, j, weight, size});
    };
    for (const auto& [i, j, weight] : multipliers.pairs)
        if (j != star && weight > 0 && (i == star ? minimiserIsNear(spec) : run.sameFunction(i, j)))
            add(i, j, weight, weight);
    for (std::size_t j = 1; j < star && !minimiserIsNear(spec); ++j)
        add(0, j, surplus[j] < 0.0 ? -surplus[j] : Precise(0.0), flow[j]);
    if (spec.start == StartBound::Gap) {
        result.onFirstValue = std::max(multipliers.start, 0.0);
        if (!minimiserIsNear(spec))
            result.onFirstValue = std::max(result.onFirstValue, -surplus[0]);
        surplus[0] += result.onFirstValue;
        flow[0] += sizeOf(result.onFirstValue);
    }
    for (std::size_t i = 0; i < star; ++i) {
        const bool leftOver = surplus[i] > 0.0;
        result.pairs.push_back({i, star, leftOver ? surplus[i] : Precise(0.0), flow[i]});
        if (minimiserIsNear(spec))
            result.pairs.push_back({star, i, leftOver ? fromStar[i] : fromStar[i] - surplus[i], flow[i]});
    }
    return result;
}

void subtractMeasure(Form& form, Precises lastPoint, const WorstCaseSpec& spec, const RunPoints& run) {
    const Precise q = spec.convexity;
    if (spec.criterion == Criterion::Gradient && spec.term) {
        for (std::size_t k = 0; k < lastPoint.size(); ++k)
            lastPoint[k] -= run.points[run.partner][k];
    } else if (spec.criterion == Criterion::Gradient) {
        for (Precise& entry : lastPoint)
            entry *= q;
        lastPoint.back() += 1.0 - q;
    }
    // Of the gap, (1 − q)h_N cancels with the other values, and q‖x_N‖²/2 is left.
    form.addSquare(spec.criterion == Criterion::Gap ? q * -0.5 : Precise(-1.0), lastPoint);
}

/// Adds −y_ij s_ij without its function values. At the minimiser, x and u are 0.
void subtractInequality(Form& form, const PreciseWeight& pair, const std::vector<Precises>& points,
                        const WorstCaseSpec& spec, const RunPoints& run) {
    const auto& [i, j, given, size] = pair;
    STEPSCOPE_ASSERT(!(given < 0.0));
    const std::size_t star = run.points.size();
    const bool smooth = std::min(i, j) >= run.ofTerm;
    const Precise weight = smooth ? given * (1.0 - Precise(spec.convexity)) : given;
    if (smooth && i != star)
        form.add(i + 1, i + 1, weight * 0.5, size);
    if (j == star)
        return;
    if (smooth)
        form.add(j + 1, j + 1, weight * 0.5, size);
    if (smooth && i != star)
        form.add(i + 1, j + 1, -weight, size);
    // Without the minimiser, x_0 drops out of every x_i − x_j. Without a term, no point depends on a later
    // gradient than its own.
    const std::size_t latest = i == star ? j : std::max(i, j);
    for (std::size_t k = minimiserIsNear(spec) ? 0 : 1; k <= (spec.term ? star : latest + 1); ++k)
        form.add(j + 1, k, weight * (points[i][k] - points[j][k]),
                 size * (sizeOf(points[i][k]) + sizeOf(points[j][k])));
}

} // namespace

UpperBound checkedUpperBound(const Method& method, const WorstCaseSpec& spec, const Multipliers& multipliers,
                             const Task& task) {
    STEPSCOPE_ASSERT(spec.criterion != Criterion::Distance || minimiserIsNear(spec));
    const RunPoints run = runPointsOf(method, spec);
    const std::size_t order = run.points.size() + 1;
    const double q = spec.convexity;
    std::vector<Precises> points =
        spec.term ? std::vector<Precises>() : symbolicRun<Precise>(method, spec.iterations, spec.convexity);
    for (std::size_t i = 0; spec.term && i < run.points.size(); ++i)
        points.emplace_back(run.points[i].begin(), run.points[i].end());
    Form form(order);
    subtractMeasure(form, points.back(), spec, run);
    points.emplace_back(order, 0.0);
    BalancedWeights weights = balanced(multipliers, spec, run);
    for (const PreciseWeight& pair : weights.pairs)
        subtractInequality(form, pair, points, spec, run);
    form.add(0, 0, weights.onFirstValue * (q / 2), sizeOf(weights.onFirstValue) * q);

    UpperBound proof{std::move(form).shortfall(task)};
    if (spec.start == StartBound::Gap && proof.bound < infinity) {
        // More of f_0 adds q/2 of itself to F_00. Its function value goes into the weight of (0, *).
        const double more = proof.bound > 0 ? 2 * proof.bound / q : 0;
        proof.bound = (to_double(weights.onFirstValue) + more) * (1 + boundMargin);
        for (PreciseWeight& pair : weights.pairs)
            if (pair.i == 0 && pair.j == order - 1)
                pair.weight += proof.bound - weights.onFirstValue;
    }
    std::map<std::pair<std::size_t, std::size_t>, double> sorted;
    for (const PreciseWeight& pair : weights.pairs)
        if (pair.weight > 0.0)
            sorted[{pair.i, pair.j}] += to_double(pair.weight);
    for (const auto& [pair, weight] : sorted)
        proof.weights.push_back({pair.first, pair.second, weight});
    return proof;
}

} // namespace stepscope
