#include "core/formula/formula_course.h"

#include "core/base/wide.h"
#include "core/formula/evaluation.h"

#include <algorithm>
#include <numeric>

namespace stepscope {
namespace {

constexpr double farOut = 0x1p60;

double magnitude(const Wide& x) {
    return std::abs(math::value(x));
}

/// Finds the period, and bounds what is left, node by node. Only sin, cos, floor, mod and powers of negative
/// numbers can make a formula swing for ever.
class Swings {
public:
    Swings(const Formula& formula, const SequenceInputs& inputs)
        : formula_(formula), inputs_(inputs), nodes_(formula.nodes()), courses_(nodes_.size()),
          far_(valuesAt(Wide(farOut))) {
        for (std::size_t i = 0; i < nodes_.size(); ++i)
            if (!nodes_[i].constant)
                courses_[i] = courseOfNode(i);
    }

    /// Here `wobble` is absolute.
    [[nodiscard]] const std::vector<Course>& courses() const { return courses_; }
    [[nodiscard]] double farValue() const { return math::value(far_.back()); }

private:
    [[nodiscard]] std::vector<Wide> valuesAt(const Wide& n) const {
        return nodeValues<Wide>(formula_, inputs_.wide(n));
    }

    /// How many turns the node's operand has made, where the node repeats or jumps with each turn.
    [[nodiscard]] static std::optional<Wide> turns(const FormulaNode& node, const std::vector<Wide>& values) {
        switch (node.operation) {
        case Operation::Sin:
        case Operation::Cos:
            return values[node.left] / Wide::_2pi;
        case Operation::Floor:
            return values[node.left];
        case Operation::Mod:
            return values[node.left] / values[node.right];
        case Operation::Power:
            return values[node.right] * 0.5;
        default:
            return std::nullopt;
        }
    }

    [[nodiscard]] bool canSwing(const FormulaNode& node, const Course& operands) const {
        if (node.operation != Operation::Power)
            return turns(node, far_).has_value();
        if (nodes_[node.right].constant)
            return false;
        for (std::size_t place = 0; place < operands.period; ++place)
            if (valuesAt(Wide(farOut) + static_cast<double>(place))[node.left] < 0.0)
                return true;
        return false;
    }

    /// The least multiple of `period` in which the node makes whole turns. It is 0 if the pace slackens, and
    /// beyond the longest period if the search ends there or the pace quickens, as for mod(n^2, 2).
    [[nodiscard]] std::size_t periodOfTurns(const FormulaNode& node, std::size_t period) const {
        std::size_t multiple = 1;
        for (std::size_t place = 0; place < period; ++place) {
            const auto after = [&](double periods, double more) {
                const Wide n =
                    (Wide(periods) + more) * static_cast<double>(period) + static_cast<double>(place);
                return *turns(node, valuesAt(n));
            };
            const Wide first = after(farOut, 0);
            // The operand must go on at a steady pace, or else come to rest.
            const Wide pace = after(farOut, 1) - first;
            const Wide covered = after(4096 * farOut, 0) - first;
            if (!(magnitude(covered - pace * (4095 * farOut)) < 1e-6))
                return magnitude(covered) < magnitude(pace) * (4095 * farOut) ? 0 : Course::longestPeriod + 1;
            const auto whole = [&](std::size_t count) {
                const Wide total = pace * static_cast<double>(count);
                return magnitude(total - math::floor(total + 0.5)) < 1e-26;
            };
            const std::size_t stride = multiple;
            while (!whole(multiple))
                if (multiple += stride; multiple * period > Course::longestPeriod)
                    return multiple * period;
        }
        return multiple * period;
    }

    /// How far the node can move when its operands move by their wobbles.
    [[nodiscard]] double inheritedWobble(std::size_t index) const {
        const FormulaNode& node = nodes_[index];
        const double left = courses_[node.left].wobble;
        const double right = courses_[node.right].wobble;
        if (node.operation == Operation::If) {
            const Course& condition = courses_[node.condition];
            if (condition.wobble > 0)
                return infinity;
            if (condition.period > 1)
                return std::max(left, right);
            return far_[node.condition] != 0.0 ? left : right;
        }
        if (left == 0 && right == 0)
            return 0;
        // The corners hold the extremes only where the operation is monotone in each operand.
        const auto slight = [this](std::size_t operand) {
            return courses_[operand].wobble <= 1e-6 * magnitude(far_[operand]);
        };
        const bool monotone = node.operation <= Operation::Multiply ||
                              (node.operation == Operation::Divide && slight(node.right));
        if (!monotone && !(slight(node.left) && slight(node.right)))
            return infinity;
        double wobble = 0;
        for (const double leftMove : {-left, left}) {
            for (const double rightMove : {-right, right}) {
                const double move = magnitude(
                    applyOperation(node.operation, far_[node.left] + leftMove, far_[node.right] + rightMove) -
                    far_[index]);
                wobble = std::isnan(move) ? infinity : std::max(wobble, move);
            }
        }
        return wobble;
    }

    [[nodiscard]] Course courseOfNode(std::size_t index) const {
        const FormulaNode& node = nodes_[index];
        if (node.operation == Operation::Variable)
            return node.left == 0 ? Course() : inputs_.others;
        Course course = courses_[node.left].with(courses_[node.right]);
        if (node.operation == Operation::If)
            course = course.with(courses_[node.condition]);
        course.wobble = inheritedWobble(index);
        if (canSwing(node, course)) {
            const std::size_t period = course.erratic ? 0 : periodOfTurns(node, course.period);
            if (period > 0 && period <= Course::longestPeriod) {
                course.period = period;
                return course;
            }
            course.erratic = true;
            course.longPeriod = course.longPeriod || period > 0;
            if (node.operation == Operation::Floor)
                course.wobble += 1;
            else
                course.wobble =
                    node.operation == Operation::Sin || node.operation == Operation::Cos ? 2 : infinity;
        }
        // One far value cannot speak for every place in a period.
        const bool periodic = courses_[node.left].period > 1 || courses_[node.right].period > 1;
        if (course.erratic && periodic)
            course.wobble = infinity;
        return course;
    }

    const Formula& formula_;
    const SequenceInputs& inputs_;
    const std::vector<FormulaNode>& nodes_;
    std::vector<Course> courses_;
    std::vector<Wide> far_;
};

/// Two sizes whose order says which regime a node is in: which term of a sum leads, or whether the argument
/// of a function is small or large.
std::pair<double, double> rivalsOf(const FormulaNode& node, bool rightIsConstant, const Vector& values) {
    const double left = values[node.left];
    const double right = values[node.right];
    switch (node.operation) {
    case Operation::Multiply:
    case Operation::Divide:
    case Operation::Negate:
    case Operation::Sqrt:
    case Operation::Abs:
    case Operation::If:
        return {0, 0};
    case Operation::Power:
        return {std::abs(rightIsConstant ? left : right * std::log(std::abs(left))), 1};
    default:
        return {std::abs(left), operandCount(node.operation) == 1 ? 1 : std::abs(right)};
    }
}

/// Overflow, underflow and cancellation leave a value that says nothing.
bool isLost(const FormulaNode& node, double value, const Vector& values) {
    const double left = values[node.left];
    const double right = values[node.right];
    if (!std::isfinite(value))
        return true;
    if (node.operation == Operation::Add || node.operation == Operation::Subtract)
        return std::abs(value) < 1e-11 * std::abs(left);
    const bool scales = node.operation == Operation::Multiply || node.operation == Operation::Divide ||
                        node.operation == Operation::Power || node.operation == Operation::Exp;
    return scales && left != 0 && right != 0 && std::abs(value) < 1e-290;
}

/// Watches each node's regime while n rises by steps of a few per cent.
class Regimes {
public:
    Regimes(const Formula& formula, const std::vector<Course>& courses)
        : nodes_(formula.nodes()), courses_(courses), leaders_(nodes_.size()), lost_(nodes_.size()) {}

    /// Whether any node is in another regime than when it was last seen.
    bool changedAt(double n, const Vector& values) {
        bool changed = false;
        for (std::size_t i = 0; i < nodes_.size(); ++i) {
            const FormulaNode& node = nodes_[i];
            if (node.constant || node.operation == Operation::Variable)
                continue;
            // Doubles lose the phase of a swing long before they lose anything else.
            bool blind = courses_[i].erratic || (courses_[i].period > 1 && n > 0x1p30);
            if (node.operation == Operation::If)
                blind = blind || lost_[node.condition] ||
                        lost_[values[node.condition] != 0 ? node.left : node.right];
            else
                blind = blind || lost_[node.left] || lost_[node.right];
            lost_[i] = blind || isLost(node, values[i], values);
            const auto [first, second] = rivalsOf(node, nodes_[node.right].constant, values);
            if (blind || !(std::abs(first - second) > 1e-5 * (first + second)))
                continue;
            const int leader = first > second ? 1 : -1;
            changed = changed || leaders_[i] == -leader;
            leaders_[i] = leader;
        }
        return changed;
    }

private:
    const std::vector<FormulaNode>& nodes_;
    const std::vector<Course>& courses_;
    std::vector<int> leaders_;
    std::vector<bool> lost_;
};

/// A sudden change at some n needs a node that changes its regime there or later, as n − 5000 does for a
/// bump at 5000. So it is enough to find the last such change.
double lastChange(const Formula& formula, const SequenceInputs& inputs, const std::vector<Course>& courses) {
    const std::size_t period = courses.back().period;
    double last = 0;
    for (std::size_t place = 0; place < period; ++place) {
        Regimes regimes(formula, courses);
        const double end = place == 0 ? 1e300 : 0x1p30;
        for (double count = 0, n = 0; n < end;) {
            n = count * static_cast<double>(period) + static_cast<double>(place);
            if (regimes.changedAt(n, nodeValues<double>(formula, inputs.plain(n))))
                last = std::max(last, n);
            count = std::floor(count * (n < 0x1p40 ? 1.3 : 64)) + 1;
        }
    }
    return last;
}

} // namespace

Course Course::with(const Course& other) const {
    Course both{std::max(calmFrom, other.calmFrom), std::lcm(period, other.period), erratic || other.erratic,
                std::max(wobble, other.wobble), longPeriod || other.longPeriod};
    if (both.period > longestPeriod)
        return {both.calmFrom, 1, true, infinity, true};
    return both;
}

Course courseOf(const Formula& formula, const SequenceInputs& inputs) {
    if (formula.nodes().back().constant)
        return {};
    const Swings swings(formula, inputs);
    Course course = swings.courses().back();
    if (course.wobble < infinity)
        course.wobble /= std::fmax(1, std::abs(swings.farValue()));
    course.calmFrom = std::max(course.calmFrom, 2 * lastChange(formula, inputs, swings.courses()));
    return course;
}

Course courseOf(const Formula& formula) {
    return courseOf(formula,
                    {[](double n) { return Vector{n}; }, [](const Wide& n) { return std::vector{n}; }});
}

} // namespace stepscope
