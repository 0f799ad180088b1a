#include "core/proof/tail.h"

#include "core/analysis/cycle.h"
#include "core/asymptotics/late_rows.h"
#include "core/base/wide.h"
#include "core/method/capabilities.h"

#include <algorithm>

namespace stepscope::proof {
namespace {

/// Rows that come from an elimination in double precision have a few hundred roundings.
constexpr double sameRow = 1e-13;
/// The limit that is found numerically must agree this well with the one from the formulas.
constexpr double sameLimit = 1e-6;

const Lack movesOffMinimiser{"the method moves off a minimiser (its order is below 0)"};

bool isSameRow(const TailRow& row, const TailRow& other, double share, double margin) {
    const auto same = [=](double first, double second) {
        return std::abs(first - second) <= (share * std::abs(second)) + margin;
    };
    return std::ranges::equal(row.alpha, other.alpha, same) &&
           std::ranges::equal(row.gamma, other.gamma, same) && same(row.implicit, other.implicit);
}

TailRow tailRowOf(const Characteristic& row, double scale) {
    TailRow result{.implicit = scale * row.sigma[row.steps]};
    for (std::size_t j = 0; j < row.steps; ++j) {
        result.alpha.push_back(row.rho[j]);
        result.gamma.push_back(scale * row.sigma[j]);
    }
    return result;
}

/// Why the rows up to the last sudden change in the formulas spoil every claim. Empty if they do not.
std::string faultInFirstRows(const Method& method, std::size_t count, const Task& task) {
    if (method.course().calmFrom > static_cast<double>(count))
        return "the coefficients change too late for every row to be checked";
    for (std::size_t n = 0; n < count; ++n) {
        task.throwIfCancelled();
        const Row row = method.row(n);
        for (std::size_t j = 0; j < row.steps; ++j)
            if (!std::isfinite(row.alpha[j] + row.gamma(j) + row.gamma(row.steps)))
                return "a coefficient is not a finite number at n = " + countText(n);
        if (constantShare(row) != 1)
            return movesOffMinimiser.reason;
    }
    return {};
}

/// `found` is the limit as `limitOf` gives it. The result has the same period, and the values of the
/// formulas.
Capability<Tail> tailFromFormulas(const Method& method, const TailRows& found, const Task& task) {
    using asymptotics::Settling;
    const auto late = asymptotics::lateRowsOf(method, task);
    if (!late)
        return late.lack();
    if (!late->keepsMinimiser)
        return movesOffMinimiser;
    Tail tail;
    for (const Row& row : late->limits)
        tail.rows.push_back(tailRowOf(characteristicOf(row), method.scale()));
    for (std::size_t place = 0; place < tail.rows.size(); ++place)
        if (!isSameRow(found[place % found.size()], tail.rows[place], sameLimit, sameLimit) ||
            !isSameRow(tail.rows[place % found.size()], tail.rows[place], sameRow, 0))
            return Lack{"its coefficients tend to their limit too slowly to be followed"};
    tail.rows.resize(found.size());
    if (std::ranges::any_of(
            tail.rows, [](const TailRow& row) { return !(row.implicit >= 0 && row.implicit < infinity); }))
        return Lack{"its implicit step tends to a negative or an infinite length"};
    tail.approach = late->settling == Settling::Exact   ? Tail::Approach::Exact
                    : late->settling == Settling::Quick ? Tail::Approach::Quick
                                                        : Tail::Approach::Slow;
    return tail;
}

} // namespace

Capability<Tail> tailOf(const Method& method, const Limit& limit, const Task& task) {
    if (!limit.exists())
        return Lack{limit.whyNot()};
    const std::size_t count = rowsToCheck(method, 0, 0).count;
    if (std::string fault = faultInFirstRows(method, count, task); !fault.empty())
        return Lack{std::move(fault)};
    TailRows found;
    const auto& cycle = limit.characteristic.cycle;
    for (const Characteristic& far : cycle ? cycle->rows : std::vector{limit.characteristic})
        if (!std::ranges::all_of(found.emplace_back(tailRowOf(far, method.scale())).gamma,
                                 [](double gamma) { return std::isfinite(gamma); }))
            return Lack{"the steps are beyond the range of a double"};
    // A fixed restart makes the rows repeat, whatever their formulas are.
    if (restartPeriodOf(method) > 0)
        return Tail{found, Tail::Approach::Exact};

    const auto late = tailFromFormulas(method, found, task);
    if (!late)
        return late.lack();
    Tail tail = *late;
    // The first rows of a rule also account for how its vectors start.
    for (std::size_t n = isDefinedByRows(method) ? 0 : method.steps();
         n < count && tail.approach == Tail::Approach::Exact; ++n)
        if (!isSameRow(tailRowOf(characteristicAt(method, n), method.scale()),
                       tail.rows[n % tail.rows.size()], sameRow, 0))
            tail.approach = Tail::Approach::Quick;
    return tail;
}

Method methodWith(const TailRows& rows) {
    const auto fill = [rows]<class T>(const StepInputs<T>& inputs, RowOf<T>& row) {
        const TailRow& given = rows[static_cast<std::size_t>(math::value(inputs.n)) % rows.size()];
        std::ranges::copy(given.alpha, row.alpha.begin());
        std::ranges::copy(given.gamma, row.beta.begin());
        row.beta[row.steps] = given.implicit;
    };
    const auto step = []<class T>(const T&) { return T(1.0); };
    const auto change = []<class T>(const T&) { return StepChange<T>{1.0, 0.0}; };
    return {{.steps = rows.front().alpha.size(),
             .implicit = std::ranges::any_of(rows, [](const TailRow& row) { return row.implicit != 0; }),
             .fill = {fill, fill},
             .course = [period = rows.size()](const Method&,
                                              const Asymptotics&) { return Asymptotics{.period = period}; }},
            {{step, step}, {change, change}},
            1};
}

bool outputFollowsPoints(const Method& method, const Task& task) {
    // After a fixed restart, every vector is a sum of the restart's point and of the few gradients since.
    return !measuresOutput(method) || restartPeriodOf(method) > 0 ||
           asymptotics::outputIsTiedToPoints(method, task);
}

} // namespace stepscope::proof
