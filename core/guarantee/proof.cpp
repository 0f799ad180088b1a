#include "core/guarantee/proof.h"

#include "core/guarantee/symbolic_run.h"

#include <qd/dd_real.h>

#include <algorithm>

namespace stepscope {
namespace {

using Exact = dd_real;
using Exacts = std::vector<Exact>;

/// A quadratic form in the basis of `symbolicRun`. Its entry for j and k is the sum of those at (j, k) and
/// (k, j).
class Form {
public:
    explicit Form(std::size_t size) : size_(size), entries_(size * size, 0.0) {}

    Exact& at(std::size_t row, std::size_t column) { return entries_[(row * size_) + column]; }

    void addSquare(const Exact& weight, const Exacts& vector) {
        for (std::size_t j = 0; j < size_; ++j)
            for (std::size_t k = 0; k < size_; ++k)
                at(j, k) += weight * vector[j] * vector[k];
    }

    /// What must be added to the first diagonal entry to make it semidefinite, by eliminating the others.
    double shortfall(const Task& task) {
        Vector diagonal(size_);
        for (std::size_t j = 0; j < size_; ++j) {
            diagonal[j] = to_double(at(j, j));
            for (std::size_t k = 0; k < j; ++k)
                at(j, k) = (at(j, k) + at(k, j)) * 0.5;
        }
        for (std::size_t j = size_ - 1; j > 0; --j) {
            task.throwIfCancelled();
            // A pivot near the rounding of the entries would prove nothing.
            if (!(at(j, j) > 1e-20 * std::abs(diagonal[j])) || !(at(j, j) > 1e-280))
                return infinity;
            for (std::size_t k = 0; k < j; ++k) {
                const Exact share = at(j, k) / at(j, j);
                for (std::size_t l = 0; l <= k; ++l)
                    at(k, l) -= share * at(j, l);
            }
        }
        const double needed = -to_double(at(0, 0));
        if (!std::isfinite(needed))
            return infinity;
        return needed + 1e-11 * std::abs(needed) + 1e-24 * std::abs(diagonal[0]);
    }

private:
    std::size_t size_;
    Exacts entries_;
};

struct ExactWeight {
    std::size_t i;
    std::size_t j;
    Exact weight;
};

/// The given weights, and for each point one to or from the minimiser so that its value cancels.
std::vector<ExactWeight> balanced(const std::vector<ProofWeight>& weights, const Question& question) {
    const std::size_t star = question.iterations + 1;
    Exacts surplus(star + 1, 0.0);
    surplus[star - 1] = question.criterion == Criterion::Gap ? -1.0 : 0.0;
    Exacts fromStar(star, 0.0);
    std::vector<ExactWeight> all;
    for (const auto& [i, j, weight] : weights) {
        if (j == star || !(weight > 0))
            continue;
        surplus[i] -= weight;
        surplus[j] += weight;
        if (i == star)
            fromStar[j] += weight;
        else
            all.push_back({i, j, weight});
    }
    for (std::size_t i = 0; i < star; ++i) {
        all.push_back({i, star, surplus[i] > 0.0 ? surplus[i] : Exact(0.0)});
        all.push_back({star, i, surplus[i] > 0.0 ? fromStar[i] : fromStar[i] - surplus[i]});
    }
    return all;
}

} // namespace

double provedBound(const Method& method, const Question& question, std::vector<ProofWeight>& weights,
                   const Task& task) {
    const std::size_t last = question.iterations;
    const std::size_t star = last + 1;
    const Exact q = question.convexity;
    std::vector<Exacts> points = symbolicRun<Exact>(method, question);
    points.emplace_back(last + 2, 0.0);

    Form form(last + 2);
    Exacts measured = points[last];
    if (question.criterion == Criterion::Gradient) {
        for (Exact& entry : measured)
            entry *= q;
        measured[last + 1] += 1.0 - q;
    }
    // Of the gap, (1 − q)·h_N cancels with the other values, and q‖x_N‖²/2 is left.
    form.addSquare(question.criterion == Criterion::Gap ? q * -0.5 : Exact(-1.0), measured);

    // s_ij = (1 − q)(h_i − h_j − ⟨u_j, x_i − x_j⟩ − ‖u_i − u_j‖²/2), and u is 0 at the minimiser.
    const std::vector<ExactWeight> all = balanced(weights, question);
    weights.clear();
    for (const auto& [i, j, given] : all) {
        const Exact weight = given * (1.0 - q);
        if (given > 0.0)
            weights.push_back({i, j, to_double(given)});
        if (i != star)
            form.at(i + 1, i + 1) += weight * 0.5;
        if (j == star)
            continue;
        form.at(j + 1, j + 1) += weight * 0.5;
        if (i != star)
            form.at(i + 1, j + 1) -= weight;
        for (std::size_t k = 0; k < last + 2; ++k)
            form.at(j + 1, k) += weight * (points[i][k] - points[j][k]);
    }
    std::ranges::sort(weights, {}, [](const ProofWeight& entry) { return std::pair(entry.i, entry.j); });
    return form.shortfall(task);
}

} // namespace stepscope
