// Finds from a formula's structure what it does as n grows: from which n on nothing switches, whether it has
// a period, and how much it swings. Each node's answer follows from its operands'. Samples alone could miss a
// late switch such as if(n < 10^9, 1, 2).
#include "core/formula/formula_asymptotics.h"

#include "core/base/wide.h"
#include "core/formula/evaluation.h"

#include <algorithm>
#include <numeric>

namespace stepscope {
namespace {

/// An operand is linear in n if its far-out pace predicts it to this, 4096 times further out.
constexpr double steadyPace = 1e-6;
/// Over so small a share of an operand, every operation is monotone.
constexpr double slightWobble = 1e-6;
/// A multiple of the pace is whole if it is this near, which no irrational pace achieves with a short
/// period.
constexpr double wholeTolerance = 1e-26;
/// A sum that cancels to this share of its terms has too few digits left to compare.
constexpr double cancelledShare = 1e-11;
/// A product below this has lost digits to underflow.
constexpr double nearUnderflow = 1e-290;
/// The share by which one term must exceed its rival to count as the larger.
constexpr double clearLead = 1e-5;

constexpr double farOut = 0x1p60;

double magnitude(const Wide& x) {
    return std::abs(math::value(x));
}

/// Finds the period, and bounds what is left, node by node. Only sin, cos, floor, mod and powers of negative
/// numbers can make a formula swing for ever.
class Swings {
public:
    Swings(const Formula& formula, const SequenceInputs& inputs)
        : formula_(formula), inputs_(inputs), nodes_(formula.nodes()), known_(nodes_.size()),
          far_(valuesAt(Wide(farOut))) {
        for (std::size_t i = 0; i < nodes_.size(); ++i)
            if (!nodes_[i].constant)
                known_[i] = asymptoticsOfNode(i);
    }

    /// Here `wobble` is absolute.
    [[nodiscard]] const std::vector<Asymptotics>& known() const { return known_; }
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

    [[nodiscard]] bool canSwing(const FormulaNode& node, const Asymptotics& operands) const {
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
            if (!(magnitude(covered - pace * (4095 * farOut)) < steadyPace))
                return magnitude(covered) < magnitude(pace) * (4095 * farOut)
                           ? 0
                           : Asymptotics::longestPeriod + 1;
            const auto whole = [&](std::size_t count) {
                const Wide total = pace * static_cast<double>(count);
                return magnitude(total - math::floor(total + 0.5)) < wholeTolerance;
            };
            const std::size_t stride = multiple;
            while (!whole(multiple))
                if (multiple += stride; multiple * period > Asymptotics::longestPeriod)
                    return multiple * period;
        }
        return multiple * period;
    }

    /// How far the node can move when its operands move by their wobbles.
    [[nodiscard]] double inheritedWobble(std::size_t index) const {
        const FormulaNode& node = nodes_[index];
        const double left = known_[node.left].wobble;
        const double right = known_[node.right].wobble;
        if (node.operation == Operation::If) {
            const Asymptotics& condition = known_[node.condition];
            if (condition.wobble > 0)
                return infinity;
            if (condition.period > 1)
                return std::max(left, right);
            return far_[node.condition] != 0.0 ? left : right;
        }
        if (left == 0 && right == 0)
            return 0;
        // Two values may be equal inside the range of their swings, and at none of its corners.
        if (node.operation == Operation::Equal || node.operation == Operation::Unequal)
            return infinity;
        // The corners hold the extremes only where the operation is monotone in each operand.
        const auto slight = [this](std::size_t operand) {
            return known_[operand].wobble <= slightWobble * magnitude(far_[operand]);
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

    [[nodiscard]] Asymptotics asymptoticsOfNode(std::size_t index) const {
        const FormulaNode& node = nodes_[index];
        if (node.operation == Operation::Variable)
            return node.left == 0 ? Asymptotics() : inputs_.others;
        Asymptotics asymptotics = known_[node.left].with(known_[node.right]);
        if (node.operation == Operation::If)
            asymptotics = asymptotics.with(known_[node.condition]);
        asymptotics.wobble = inheritedWobble(index);
        if (canSwing(node, asymptotics)) {
            const std::size_t period = asymptotics.erratic ? 0 : periodOfTurns(node, asymptotics.period);
            if (period > 0 && period <= Asymptotics::longestPeriod) {
                asymptotics.period = period;
                return asymptotics;
            }
            asymptotics.erratic = true;
            asymptotics.longPeriod = asymptotics.longPeriod || period > 0;
            if (node.operation == Operation::Floor)
                asymptotics.wobble += 1;
            else
                asymptotics.wobble =
                    node.operation == Operation::Sin || node.operation == Operation::Cos ? 2 : infinity;
        }
        // One far value cannot speak for every place in a period.
        const bool periodic = known_[node.left].period > 1 || known_[node.right].period > 1;
        if (asymptotics.erratic && periodic)
            asymptotics.wobble = infinity;
        return asymptotics;
    }

    const Formula& formula_;
    const SequenceInputs& inputs_;
    const std::vector<FormulaNode>& nodes_;
    std::vector<Asymptotics> known_;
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
        return std::abs(value) < cancelledShare * std::abs(left);
    const bool scales = node.operation == Operation::Multiply || node.operation == Operation::Divide ||
                        node.operation == Operation::Power || node.operation == Operation::Exp;
    return scales && left != 0 && right != 0 && std::abs(value) < nearUnderflow;
}

/// Watches each node's regime while n rises by steps of a few per cent.
class Regimes {
public:
    Regimes(const Formula& formula, const std::vector<Asymptotics>& known)
        : nodes_(formula.nodes()), known_(known), leaders_(nodes_.size()), lost_(nodes_.size()) {}

    /// Whether any node is in another regime than when it was last seen.
    bool changedAt(double n, const Vector& values) {
        bool changed = false;
        for (std::size_t i = 0; i < nodes_.size(); ++i) {
            const FormulaNode& node = nodes_[i];
            if (node.constant || node.operation == Operation::Variable)
                continue;
            // Doubles lose the phase of a swing long before they lose anything else.
            bool blind = known_[i].erratic || (known_[i].period > 1 && n > 0x1p30);
            if (node.operation == Operation::If)
                blind = blind || lost_[node.condition] ||
                        lost_[values[node.condition] != 0 ? node.left : node.right];
            else
                blind = blind || lost_[node.left] || lost_[node.right];
            lost_[i] = blind || isLost(node, values[i], values);
            const auto [first, second] = rivalsOf(node, nodes_[node.right].constant, values);
            if (blind || !(std::abs(first - second) > clearLead * (first + second)))
                continue;
            const int leader = first > second ? 1 : -1;
            changed = changed || leaders_[i] == -leader;
            leaders_[i] = leader;
        }
        return changed;
    }

private:
    const std::vector<FormulaNode>& nodes_;
    const std::vector<Asymptotics>& known_;
    std::vector<int> leaders_;
    std::vector<bool> lost_;
};

/// A sudden change at some n needs a node that changes its regime there or later, as n − 5000 does for a
/// bump at 5000. So it is enough to find the last such change.
double lastChange(const Formula& formula, const SequenceInputs& inputs,
                  const std::vector<Asymptotics>& known) {
    const std::size_t period = known.back().period;
    double last = 0;
    for (std::size_t place = 0; place < period; ++place) {
        Regimes regimes(formula, known);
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

Asymptotics Asymptotics::with(const Asymptotics& other) const {
    Asymptotics both{std::max(calmFrom, other.calmFrom), std::lcm(period, other.period),
                     erratic || other.erratic, std::max(wobble, other.wobble),
                     longPeriod || other.longPeriod};
    if (both.period > longestPeriod)
        return {both.calmFrom, 1, true, infinity, true};
    return both;
}

Asymptotics asymptoticsOf(const Formula& formula, const SequenceInputs& inputs) {
    if (formula.nodes().back().constant)
        return {};
    const Swings swings(formula, inputs);
    Asymptotics asymptotics = swings.known().back();
    if (asymptotics.wobble < infinity)
        asymptotics.wobble /= std::fmax(1, std::abs(swings.farValue()));
    asymptotics.calmFrom = std::max(asymptotics.calmFrom, 2 * lastChange(formula, inputs, swings.known()));
    return asymptotics;
}

Asymptotics asymptoticsOf(const Formula& formula) {
    return asymptoticsOf(formula,
                         {[](double n) { return Vector{n}; }, [](const Wide& n) { return std::vector{n}; }});
}

} // namespace stepscope
