#include "core/method/method.h"

#include "core/base/input_error.h"
#include "core/base/invariant.h"
#include "core/base/lazy.h"
#include "core/base/wide.h"
#include "core/method/capabilities.h"

namespace stepscope {
namespace {

/// Swings of the steps below this stay negligible even when they are multiplied by n = 2⁷².
constexpr double negligibleWobble = 1e-40;
/// Typed coefficients that add up to less than this were meant to add up to 0.
constexpr double typedRounding = 1e-12;

} // namespace

Method::Method(Recurrence recurrence, Schedule schedule, double scale)
    : recurrence_(std::move(recurrence)), schedule_(std::move(schedule)), scale_(scale),
      asymptotics_(std::make_shared<Lazy<Asymptotics>>()) {}

Method Method::withScale(double scale) const {
    Method scaled = *this;
    scaled.scale_ = scale;
    return scaled;
}

const Asymptotics& Method::course() const {
    return asymptotics_->get(Task::unwatched(), [this] {
        const Asymptotics steps = schedule_.course ? schedule_.course() : Asymptotics();
        // Coefficients magnify w − 1 by about n, and with it any swing of the steps.
        Asymptotics ratios = steps;
        ratios.wobble = steps.wobble > negligibleWobble ? infinity : 0;
        Asymptotics rows = recurrence_.ratios > 0 ? ratios : steps;
        if (recurrence_.course)
            rows = rows.with(recurrence_.course(*this, ratios));
        return rows;
    });
}

template <class T>
StepInputs<T> Method::inputsAt(const T& n, std::size_t ratios) const {
    StepInputs<T> inputs{.n = n};
    for (std::size_t age = 0; age < ratios; ++age) {
        const T from = n + (static_cast<double>(steps()) - 2 - static_cast<double>(age));
        const auto change = from < 0.0 ? StepChange<T>{1.0, 0.0}
                                       : std::get<std::function<Schedule::Change<T>>>(schedule_.change)(from);
        inputs.ratios[age] = change.ratio;
        if (age == 0)
            inputs.growth = change.growth;
    }
    return inputs;
}

template <class T>
RowOf<T> Method::rowAt(const T& n) const {
    STEPSCOPE_ASSERT(steps() >= 1 && steps() <= mostSteps);
    RowOf<T> row = recurrence_.row(inputsAt(n, recurrence_.ratios));
    row.step =
        std::get<std::function<Schedule::Step<T>>>(schedule_.step)(n + static_cast<double>(steps() - 1));
    return row;
}

template StepInputs<double> Method::inputsAt(const double&, std::size_t) const;
template StepInputs<Wide> Method::inputsAt(const Wide&, std::size_t) const;
template RowOf<double> Method::rowAt(const double&) const;
template RowOf<Wide> Method::rowAt(const Wide&) const;

void checkRows(const Method& method, std::size_t count, const Task& task) {
    // A rule checks its own weights as they are worked out.
    if (!isDefinedByRows(method))
        return;
    const auto& stepAt = std::get<0>(method.schedule().step);
    const auto valueAt = [](double value, std::size_t n) {
        return "at n = " + std::to_string(n) + " it is " +
               (std::isnan(value) ? "not a number" : exactText(value));
    };
    for (std::size_t n = 0; n + 1 < count + method.steps(); ++n) {
        task.throwIfCancelled();
        const double step = stepAt(static_cast<double>(n));
        if (!(step >= 0 && step < infinity))
            throw InputError(method.schedule().key,
                             "must stay finite and not negative, but " + valueAt(step, n));
        if (step == 0 && method.recurrence().ratios > 0)
            throw InputError(method.schedule().key,
                             "must stay positive for a method that reads the step ratio w, but " +
                                 valueAt(step, n));
    }
    for (std::size_t n = 0; n < count; ++n) {
        task.throwIfCancelled();
        const Row row = method.row(n);
        const auto require = [&](const char* key, std::size_t j, double value) {
            if (!std::isfinite(value))
                throw InputError(key, "must stay finite, but " + valueAt(value, n))
                    .atElement(static_cast<int>(j));
        };
        for (std::size_t j = 0; j < row.steps; ++j)
            require("alpha", j, row.alpha[j]);
        for (std::size_t j = 0; j <= row.steps; ++j)
            require("beta", j, row.beta[j]);
    }
}

std::string leadingOneHint(const Method& method) {
    if (!isDefinedByRows(method))
        return {};
    const Row row = method.row(mostSteps);
    if (row.steps < 2 || row.alpha[row.steps - 1] != 1 || !(std::abs(constantShare(row)) < typedRounding))
        return {};
    return "Its last α is 1 and they add up to 0, as in a textbook. Here the new point's 1 is understood, so "
           "drop the last α.";
}

std::string faultOfImplicitSteps(const Method& method, std::size_t count) {
    for (std::size_t n = 0; method.implicit() && n < count; ++n)
        if (method.row(n).gamma(method.steps()) < 0)
            return "its implicit step is negative at n = " + countText(n) + ", and so may have no solution";
    return {};
}

bool canMove(const Method& method) {
    return !capabilitiesOf(method).rows || canMove(method, rowsToCheck(method, 0, 0).count);
}

bool canMove(const Method& method, std::size_t count) {
    if (!capabilitiesOf(method).rows)
        return true;
    for (std::size_t n = 0; n < count; ++n) {
        const Row row = method.row(n);
        for (std::size_t j = 0; j <= row.steps; ++j)
            if (row.beta[j] != 0 && row.step != 0)
                return true;
    }
    return false;
}

RowsToCheck rowsToCheck(const Method& method, std::size_t iterations, double farthest) {
    static constexpr double mostBeyondRun = 0x1p18;
    const Asymptotics& asymptotics = method.course();
    const auto period = static_cast<double>(asymptotics.period);
    const double needed = asymptotics.calmFrom + 2 * period + 64;
    const double affordable = std::max(static_cast<double>(iterations), mostBeyondRun);
    RowsToCheck rows{std::max(iterations, static_cast<std::size_t>(needed <= affordable ? needed : 4096)),
                     !asymptotics.erratic && needed <= affordable};
    if (const Capabilities& can = capabilitiesOf(method); !can.limit)
        return {can.rows ? std::min(rows.count, can.rows->knownRows - mostSteps) : 0, false};
    const double spacing = asymptotics.period > 16 ? 16 : 1.5;
    for (auto n = static_cast<double>(rows.count); n < farthest;) {
        for (std::size_t place = 0; place < asymptotics.period; ++place)
            rows.samples.push_back(n + static_cast<double>(place));
        n = std::max(std::floor(n * spacing), n + period);
    }
    return rows;
}

} // namespace stepscope
