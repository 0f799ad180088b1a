// One iteration of a linear rule takes the gradient g at the point y = c·s, and replaces the rule's vectors s
// by A s + a B g. Going backwards through these equations writes each recent point in terms of the same old s
// and the gradients since. Gaussian elimination then finds the α with which the old s cancels from a sum of
// the points. What is left of the gradients gives the β. All numbers here are formulas in n.
#include "core/asymptotics/late_elimination.h"

#include <algorithm>

namespace stepscope::asymptotics {
namespace {

using Column = std::vector<LateValue>;

/// The x for which target + Σ x_j·columns[j] is 0 in each place from `first` on, by Gauss–Jordan elimination.
/// A column that is a combination of earlier ones gets no weight.
std::optional<Column> cancellingWeights(const Column& target, const std::vector<Column>& columns,
                                        std::size_t first) {
    std::vector<Column> equations;
    for (std::size_t place = first; place < target.size(); ++place) {
        Column& equation = equations.emplace_back();
        for (const Column& column : columns)
            equation.push_back(column[place]);
        equation.push_back(target[place]);
    }
    std::vector<std::size_t> solvedFor;
    for (std::size_t j = 0; j < columns.size(); ++j) {
        const auto open = equations.begin() + static_cast<std::ptrdiff_t>(solvedFor.size());
        // A constant pivot is preferred, since dividing by it loses no terms of an expansion.
        const auto pivot = std::ranges::max_element(open, equations.end(), {}, [j](const Column& equation) {
            return std::pair(!equation[j].isZero(), equation[j].constant() != nullptr);
        });
        if (pivot == equations.end() || (*pivot)[j].isZero())
            continue;
        std::iter_swap(open, pivot);
        for (Column& equation : equations) {
            if (&equation == &*open || equation[j].isZero())
                continue;
            const LateValue factor = equation[j] / (*open)[j];
            for (std::size_t k = j; k < equation.size(); ++k)
                equation[k] = equation[k] - factor * (*open)[k];
        }
        solvedFor.push_back(j);
    }
    Column weights(columns.size());
    for (std::size_t i = 0; i < equations.size(); ++i) {
        if (i < solvedFor.size())
            weights[solvedFor[i]] = -equations[i].back() / equations[i][solvedFor[i]];
        else if (!equations[i].back().isZero())
            return std::nullopt;
    }
    return weights;
}

LateValue leftOver(const Column& target, const std::vector<Column>& columns, const Column& weights,
                   std::size_t place) {
    LateValue sum = target[place];
    for (std::size_t j = 0; j < columns.size(); ++j)
        sum = sum + weights[j] * columns[j][place];
    return sum;
}

} // namespace

StateSpace::Pass<const LateValue> LateElimination::stageAt(long iteration) {
    std::vector<LateValue>& values = stages_[iteration];
    const auto count = static_cast<long>(pass_.stageCount());
    const long stage = ((iteration % count) + count) % count;
    while (values.size() < pass_.stride())
        values.push_back(
            weights_.at(pass_.stages[(static_cast<std::size_t>(stage) * pass_.stride()) + values.size()],
                        (iteration - stage) / count));
    return {pass_.size, values.data()};
}

LateElimination::Combination LateElimination::tracedBack(Combination ofVectors, long newest, std::size_t age,
                                                         std::size_t depth) {
    task_.throwIfCancelled();
    Combination result(depth);
    for (; age < depth; ++age) {
        const auto stage = stageAt(newest - 1 - static_cast<long>(age));
        Combination earlier(pass_.size);
        for (std::size_t i = 0; i < pass_.size; ++i) {
            result[age] = result[age] + ofVectors[i] * stage.b(i);
            for (std::size_t j = 0; j < pass_.size; ++j)
                earlier[j] = earlier[j] + ofVectors[i] * stage.a(i, j);
        }
        ofVectors = std::move(earlier);
    }
    result.insert(result.end(), ofVectors.begin(), ofVectors.end());
    return result;
}

LateElimination::Combination LateElimination::pointAt(long newest, std::size_t age, std::size_t depth) {
    const LateValue* const first = &stageAt(newest - static_cast<long>(age)).c(0);
    return tracedBack({first, first + pass_.size}, newest, age, depth);
}

std::optional<RowOf<LateValue>> LateElimination::rowAt(std::size_t place, std::size_t most) {
    // The pass of an implicit rule is one iteration ahead.
    const long newest = static_cast<long>(place) + (pass_.implicitStep ? 0 : 1);
    for (std::size_t steps = 1; steps <= most; ++steps) {
        // A row need only hold for vectors that earlier passes can have led to. After as many passes as there
        // are vectors, going further back rules out no more of them.
        for (const std::size_t depth : {steps, steps + pass_.size}) {
            const Combination target = pointAt(newest, 0, depth);
            std::vector<Combination> points;
            for (std::size_t age = 1; age <= steps; ++age)
                points.push_back(pointAt(newest, age, depth));
            const auto alpha = cancellingWeights(target, points, steps);
            if (!alpha)
                continue;
            RowOf<LateValue> row{.steps = steps, .step = Rational(1)};
            for (std::size_t age = 0; age < steps; ++age) {
                row.alpha[steps - 1 - age] = (*alpha)[age];
                row.beta[steps - 1 - age] = -leftOver(target, points, *alpha, age);
            }
            if (!pass_.implicitStep)
                return row;
            return rowOfSolutions(row, [&](std::size_t j) {
                return weights_.at(*pass_.implicitStep, newest - static_cast<long>(steps - j));
            });
        }
    }
    return std::nullopt;
}

std::optional<LateElimination::OutputWeights> LateElimination::outputAt(std::size_t place) {
    const auto newest = static_cast<long>(place);
    Combination negated(pass_.size);
    negated[*pass_.output] = Rational(-1);
    // Older points are tried too, since a point that is needed may have no weight in the newer ones.
    for (const std::size_t depth : {pass_.size, (2 * pass_.size) + 1}) {
        const Combination target = tracedBack(negated, newest, 0, depth);
        std::vector<Combination> points;
        for (std::size_t age = 0; age <= depth; ++age)
            points.push_back(pointAt(newest, age, depth));
        if (auto ofPoints = cancellingWeights(target, points, depth)) {
            OutputWeights weights{.ofPoints = *ofPoints};
            for (std::size_t age = 0; age < depth; ++age)
                weights.ofGradients.push_back(-leftOver(target, points, *ofPoints, age));
            return weights;
        }
    }
    return std::nullopt;
}

} // namespace stepscope::asymptotics
