// A method that restarts every p iterations is again a multistep method: its coefficients at iteration n are
// those of the original at n mod p. So it is built here as a new `Method`, and no analysis needs code for
// fixed restarts.
#include "core/method/variations.h"

#include "core/base/invariant.h"
#include "core/base/wide.h"
#include <utility>

namespace stepscope {
namespace {

template <class T>
double placeInPeriod(const T& n, double period) {
    // The quotient may be rounded across a whole number.
    const double place = std::round(math::value(n - math::floor(n / period) * period));
    return std::fmod(place + period, period);
}

/// After a restart all earlier points are the restart's, so their weights go to that point.
template <class T>
RowOf<T> foldedRow(const Method& method, double place) {
    RowOf<T> row = method.rowAt(T(place));
    for (std::size_t j = 0; static_cast<double>(j + 1) + place < static_cast<double>(row.steps); ++j) {
        row.alpha[j + 1] += std::exchange(row.alpha[j], T(0.0));
        row.beta[j + 1] += std::exchange(row.beta[j], T(0.0));
    }
    return row;
}

Schedule repeatedSchedule(const Method& method, double period) {
    const auto step = [own = method.schedule().step, period,
                       first = static_cast<double>(method.steps() - 1)]<class T>(const T& n) {
        return std::get<std::function<Schedule::Step<T>>>(own)(
            n < first ? n : T(first + placeInPeriod(T(n - first), period)));
    };
    const auto change = [step]<class T>(const T& n) {
        const T ratio = step(T(n + 1.0)) / step(n);
        return StepChange<T>{ratio, ratio - 1.0};
    };
    Schedule schedule = method.schedule();
    schedule.step = {step, step};
    schedule.change = {change, change};
    schedule.course = [period] { return Asymptotics{.period = static_cast<std::size_t>(period)}; };
    return schedule;
}

/// The pass after a restart first sets each vector to its multiple of the point that the rule has reached.
StateSpace restartedStates(const StateSpace& states, std::size_t period) {
    StateSpace result{states.size, states.output};
    for (std::size_t n = 0; n <= states.count(); ++n) {
        const bool restarts = n > 0 && n % period == 0;
        std::ranges::copy(states.rest(restarts ? period : n % period), std::back_inserter(result.rests));
        if (n == states.count())
            break;
        std::copy_n(states.pass(n % period).numbers, states.stride(), std::back_inserter(result.passes));
        const StateSpace::Pass<double> pass{states.size, &result.passes[n * states.stride()]};
        for (std::size_t j = 0; restarts && j < states.size; ++j) {
            pass.c(j) = states.pass(period).c(j);
            for (std::size_t i = 0; i < states.size; ++i)
                pass.a(i, j) = states.rest(1)[i] * pass.c(j);
        }
    }
    return result;
}

Procedure restartedCapabilities(const Capabilities& can, std::size_t period) {
    Procedure procedure{can};
    if (can.run) {
        Execution run = *can.run;
        run.restartEvery = period;
        procedure.run = std::move(run);
    }
    if (can.linear) {
        Linearity linear{.proportional = can.linear->proportional};
        if (can.linear->states)
            linear.states = restartedStates(*can.linear->states, period);
        procedure.linear = std::move(linear);
    }
    if (can.rows && can.rows->knownRows >= period) {
        procedure.rows = MultistepForm{.derived = can.rows->derived, .exact = can.rows->exact};
        if (can.rows->exact)
            procedure.limit = FarRows();
    }
    return procedure;
}

} // namespace

const Parameter& restartPeriodParameter() {
    static const Parameter parameter{.key = "restart_every",
                                     .label = "interval",
                                     .help = "The iterations from one restart to the next.",
                                     .kind = ValueKind::Integer,
                                     .fallback = 20.0,
                                     .allowed = {1, Asymptotics::longestPeriod},
                                     .slider = {1, 60}};
    return parameter;
}

Method restartedEvery(const Method& method, std::size_t period) {
    STEPSCOPE_ASSERT(period >= 1 && period <= Asymptotics::longestPeriod);
    const auto length = static_cast<double>(period);
    const auto fill = [method, length]<class T>(const StepInputs<T>& inputs, RowOf<T>& row) {
        row = foldedRow<T>(method, placeInPeriod(inputs.n, length));
    };
    Recurrence recurrence = method.recurrence();
    recurrence.fill = {fill, fill};
    recurrence.course = {};
    recurrence.formulas = {};
    recurrence.procedure =
        std::make_shared<const Procedure>(restartedCapabilities(capabilitiesOf(method), period));
    return {std::move(recurrence), repeatedSchedule(method, length), method.scale()};
}

Method withHistory(const Method& method, History history) {
    STEPSCOPE_ASSERT(isDefinedByRows(method));
    Procedure procedure{capabilitiesOf(method)};
    Execution run = *procedure.run;
    run.history = std::make_shared<const History>(std::move(history));
    procedure.run = std::move(run);
    Recurrence recurrence = method.recurrence();
    recurrence.procedure = std::make_shared<const Procedure>(std::move(procedure));
    return {std::move(recurrence), method.schedule(), method.scale()};
}

} // namespace stepscope
