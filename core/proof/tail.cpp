#include "core/proof/tail.h"

#include "core/analysis/cycle.h"
#include "core/base/wide.h"
#include "core/method/capabilities.h"

#include <Eigen/QR>

#include <algorithm>

namespace stepscope::proof {
namespace {

/// Rows that come from an elimination in double precision have a few hundred roundings.
constexpr double sameRow = 1e-13;
/// In 62 digits, rows that differ by less are the same.
constexpr double sameFarRow = 1e-30;

bool keepsMinimiser(const Row& row) {
    return constantShare(row) == 1;
}

bool isSameRow(const Row& row, const TailRow& far, double scale) {
    const auto same = [](double first, double second) {
        return std::abs(first - second) <= sameRow * std::abs(second);
    };
    for (std::size_t j = 0; j < row.steps; ++j)
        if (!same(row.alpha[j], far.alpha[j]) || !same(scale * row.gamma(j), far.gamma[j]))
            return false;
    return true;
}

/// The largest change of a coefficient from about 2^power periods to twice as many. NaN if it overflows.
double changeNear(const Method& method, int power) {
    const std::size_t period = method.course().period;
    // Several neighbours, in case the coefficients swing.
    const std::size_t count = method.course().erratic ? 4 * period : period;
    const Wide first = Wide(std::ldexp(1.0, power)) * static_cast<double>(period);
    double change = 0;
    for (std::size_t place = 0; place < count; ++place) {
        const RowOf<Wide> near = method.rowAt(Wide(first + static_cast<double>(place)));
        const RowOf<Wide> far = method.rowAt(Wide(first * 2.0 + static_cast<double>(place)));
        for (std::size_t j = 0; j < near.steps; ++j)
            change += std::abs(math::value(far.alpha[j] - near.alpha[j])) +
                      std::abs(math::value(far.gamma(j) - near.gamma(j)));
    }
    return change;
}

Tail::Approach approachOf(const Method& method, const TailRows& rows, std::size_t count) {
    // Differences that fall like n^−0.55 or faster fall by this much from n = 2⁴⁰ to 2⁶⁰.
    static constexpr double quickFall = 0x1p-11;
    const double near = changeNear(method, 40);
    if (!(near < sameFarRow))
        return changeNear(method, 60) <= quickFall * near ? Tail::Approach::Quick : Tail::Approach::Slow;
    // The first rows of a rule also account for how its vectors start.
    for (std::size_t n = isDefinedByRows(method) ? 0 : method.steps(); n < count; ++n)
        if (!isSameRow(method.row(n), rows[n % rows.size()], method.scale()))
            return Tail::Approach::Quick;
    return Tail::Approach::Exact;
}

/// The size of the weights with which the points and gradients of some passes from `first` on give the output
/// at their end. Infinite if there are no such weights.
double outputWeightsAt(const StateSpace& states, std::size_t first, std::size_t count) {
    static constexpr double exactFit = 1e-10;
    const auto size = static_cast<Eigen::Index>(states.size);
    const auto passes = static_cast<Eigen::Index>(count);
    // Each column is a vector, in the basis of the vectors at pass `first` and the gradients since.
    Eigen::MatrixXd vectors = Eigen::MatrixXd::Identity(size + passes, size);
    Eigen::MatrixXd points(size + passes, passes);
    for (Eigen::Index n = 0; n < passes; ++n) {
        const auto pass = states.pass(first + static_cast<std::size_t>(n));
        points.col(n) = vectors * Eigen::VectorXd::Map(&pass.c(0), size);
        if (n + 1 == passes)
            break;
        vectors *= Eigen::MatrixXd::Map(&pass.a(0, 0), size, size);
        vectors.row(size + n) = Eigen::RowVectorXd::Map(&pass.b(0), size);
    }
    const Eigen::VectorXd output = vectors.col(static_cast<Eigen::Index>(*states.output));
    const Eigen::VectorXd weights =
        points.topRows(size).completeOrthogonalDecomposition().solve(output.head(size));
    const Eigen::VectorXd left = output - points * weights;
    return left.head(size).norm() <= exactFit * output.head(size).norm()
               ? weights.norm() + left.tail(passes).norm()
               : infinity;
}

} // namespace

Capability<Tail> tailOf(const Method& method, const Limit& limit, const Task& task) {
    if (!limit.exists())
        return Lack{limit.whyNot()};
    const RowsToCheck checked = rowsToCheck(method, 0, isDefinedByRows(method) ? 1e9 : 0);
    if (method.course().calmFrom > static_cast<double>(checked.count))
        return Lack{"the coefficients change too late for every row to be checked"};
    const Lack moves{"the method moves off a minimiser (its order is below 0)"};
    for (std::size_t n = 0; n < checked.count; ++n) {
        task.throwIfCancelled();
        const Row row = method.row(n);
        for (std::size_t j = 0; j < row.steps; ++j)
            if (!std::isfinite(row.alpha[j] + row.gamma(j)))
                return Lack{"a coefficient is not a finite number at n = " + countText(n)};
        if (!keepsMinimiser(row))
            return moves;
    }
    for (const double n : checked.samples)
        if (const Row row = method.rowAt(n); std::isfinite(constantShare(row)) && !keepsMinimiser(row))
            return moves;

    Tail tail;
    const auto& cycle = limit.characteristic.cycle;
    for (const Characteristic& far : cycle ? cycle->rows : std::vector{limit.characteristic}) {
        TailRow& row = tail.rows.emplace_back();
        Row plain{.steps = far.steps};
        for (std::size_t j = 0; j < far.steps; ++j) {
            plain.alpha[j] = row.alpha.emplace_back(far.rho[j]);
            if (!std::isfinite(row.gamma.emplace_back(method.scale() * far.sigma[j])))
                return Lack{"the steps are beyond the range of a double"};
        }
        if (!keepsMinimiser(plain))
            return moves;
    }
    tail.approach = approachOf(method, tail.rows, checked.count);
    return tail;
}

Method methodWith(const TailRows& rows) {
    const auto fill = [rows]<class T>(const StepInputs<T>& inputs, RowOf<T>& row) {
        const TailRow& given = rows[static_cast<std::size_t>(math::value(inputs.n)) % rows.size()];
        std::ranges::copy(given.alpha, row.alpha.begin());
        std::ranges::copy(given.gamma, row.beta.begin());
    };
    const auto step = []<class T>(const T&) { return T(1.0); };
    const auto change = []<class T>(const T&) { return StepChange<T>{1.0, 0.0}; };
    return {{.steps = rows.front().alpha.size(),
             .fill = {fill, fill},
             .course = [period = rows.size()](const Method&,
                                              const Asymptotics&) { return Asymptotics{.period = period}; }},
            {{step, step}, {change, change}},
            1};
}

bool outputFollowsPoints(const Method& method) {
    // When n doubles, weights that settle like 1/n change by half as much as before. Those that grow like log
    // n change by as much.
    static constexpr double settling = 0.7;
    static constexpr double weightRounding = 1e-9;
    if (!measuresOutput(method))
        return true;
    const StateSpace& states = *capabilitiesOf(method).linear->states;
    const std::size_t window = states.size + 2;
    const std::size_t period = method.course().period;
    if (method.course().calmFrom + static_cast<double>(period + window) >
        static_cast<double>(states.count()) / 5)
        return false;
    const auto largestFrom = [&](std::size_t first) {
        double largest = 0;
        for (std::size_t place = 0; place < period; ++place)
            largest = std::max(largest, outputWeightsAt(states, first + place, window));
        return largest;
    };
    const std::size_t last = states.count() - period - window;
    const double late = largestFrom(last);
    const double middle = largestFrom(last / 2);
    return late < infinity &&
           late - middle <= (settling * std::abs(middle - largestFrom(last / 4))) + (weightRounding * late);
}

} // namespace stepscope::proof
