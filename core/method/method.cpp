#include "core/method/method.h"

#include "core/base/input_error.h"
#include "core/base/task.h"
#include "core/base/wide.h"

namespace stepscope {

Method::Method(Recurrence recurrence, Schedule schedule, double scale)
    : recurrence_(std::move(recurrence)), schedule_(std::move(schedule)), scale_(scale) {}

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
    const auto& stepAt = std::get<0>(method.schedule().step);
    const auto valueAt = [](double value, std::size_t n) {
        return "at n = " + std::to_string(n) + " it is " +
               (std::isnan(value) ? "not a number" : exactText(value));
    };
    for (std::size_t n = 0; n + 1 < count + method.steps(); ++n) {
        task.throwIfCancelled();
        if (const double step = stepAt(static_cast<double>(n)); !(step > 0 && step < infinity))
            throw InputError("step", "must stay positive and finite, but " + valueAt(step, n));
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

bool canMove(const Method& method) {
    for (std::size_t n = 0; n < 64; ++n)
        for (const double beta : method.row(n).beta)
            if (beta != 0)
                return true;
    return false;
}

} // namespace stepscope
