// Equations often give no starting value for a vector. It then gets a "default": the start point if it is a
// point such as y, or 0 if it is a velocity. This file finds out which.
//
// A method must stay at a minimiser. So the draft is run in one dimension from x = 1, with every gradient 0,
// and with each default either 1 (a point) or 0 (a velocity). The choice under which nothing moves is the
// right one. The parameters get arbitrary values here, so that the reading does not change while a slider is
// dragged.
#include "core/formula/evaluation.h"
#include "core/method/equations/draft.h"

#include <algorithm>
#include <cmath>

namespace stepscope::equations {
namespace {

/// A momentum may be 0 in the first passes.
constexpr int trialPasses = 5;
constexpr std::size_t mostOpenDefaults = 10;
/// A smaller drift is only rounding.
constexpr double leastDrift = 1e-9;

class RestingRun {
public:
    RestingRun(const Draft& draft, std::set<std::size_t> points) : points_(std::move(points)) {
        execute(statementsFrom(draft.before, points_));
        const std::vector<rules::Statement> pass = statementsFrom(draft.pass, points_);
        for (; pass_ < trialPasses; ++pass_)
            execute(pass);
        for (const Draft::Beginning& beginning : draft.defaults)
            otherDrift_ +=
                std::abs(values_[beginning.variable] - (points_.contains(beginning.sequence) ? 1 : 0));
    }

    /// Less is better: whether the gradients' points move, whether anything else does, and how many are
    /// points.
    [[nodiscard]] std::tuple<double, bool, std::size_t> faults() const {
        return {pointDrift_ < leastDrift ? 0 : std::fmin(rounded(pointDrift_, 6), infinity),
                !(otherDrift_ < leastDrift), points_.size()};
    }

private:
    void execute(const std::vector<rules::Statement>& statements) {
        for (const rules::Statement& statement : statements) {
            const auto resultOf = [&](const FormulaNode& node, double left, double right, double condition) {
                if (node.operation == Number || node.operation == Variable)
                    return node.operation == Number ? node.number : valueOf(statement.value.nameOf(node));
                return node.operation == If ? (condition != 0 ? left : right)
                                            : apply(node.operation, left, right);
            };
            values_[statement.target] = fold<double>(statement.value, resultOf);
        }
    }

    double valueOf(const std::string& name) {
        return name == "n"
                   ? pass_
                   : values_.emplace(name, 1 / (3.3 + static_cast<double>(values_.size()))).first->second;
    }

    double apply(Operation operation, double left, double right) {
        if (operation == Gradient || operation == ProxF) {
            pointDrift_ += std::abs(left - 1);
            return operation == Gradient ? 0 : left;
        }
        if (operation == Hessian || operation == HessianSolve)
            return right;
        if (operation == Dot || operation == Norm)
            operation = operation == Dot ? Multiply : Abs;
        const double result = operation > If ? left : applyOperation(operation, left, right);
        // An adaptive method divides 0 by 0 at a minimiser.
        return std::isfinite(result) ? result : 0;
    }

    std::set<std::size_t> points_;
    Names values_{{"x", 1}, {"L", 1.7}};
    int pass_ = 0;
    double pointDrift_ = 0;
    double otherDrift_ = 0;
};

} // namespace

std::set<std::size_t> pointsAmongDefaults(const Draft& draft, std::size_t main) {
    std::vector<std::size_t> open;
    for (const Draft::Beginning& beginning : draft.defaults)
        if (beginning.sequence != main && std::ranges::count(open, beginning.sequence) == 0)
            open.push_back(beginning.sequence);
    if (open.size() > mostOpenDefaults)
        throw Place().error("too many vectors have no starting value; give some, as in v_0 = 0");
    std::set<std::size_t> best{main};
    auto least = RestingRun(draft, best).faults();
    for (unsigned choice = 1; choice < 1U << open.size(); ++choice) {
        std::set<std::size_t> points{main};
        for (std::size_t i = 0; i < open.size(); ++i)
            if ((choice >> i & 1U) != 0)
                points.insert(open[i]);
        if (const auto faults = RestingRun(draft, points).faults(); faults < least) {
            least = faults;
            best = std::move(points);
        }
    }
    return best;
}

} // namespace stepscope::equations
