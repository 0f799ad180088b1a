#pragma once

#include "core/base/settings.h"
#include "core/formula/course.h"
#include "core/method/row.h"

#include <memory>
#include <tuple>

// A `Method` has three parts. The `Recurrence` gives the coefficients α and β, the `Schedule` says how the
// step h changes with n, and the scale a multiplies every step. `Method::row` puts them together for
// iteration n (see row.h).
//
// The "course" of a sequence is what it does as n grows: from which n on it is "calm", which means that no
// branch of its formula switches any more, and whether it repeats or swings. See formula/course.h.
namespace stepscope {

class Method;
class Task;
class Weight;
struct Procedure;
template <class T>
class Lazy;

/// One piece of code in both precisions: double for the solver, Wide for limits.
template <template <class> class Signature>
using InBothPrecisions = std::tuple<std::function<Signature<double>>, std::function<Signature<Wide>>>;

/// A method's coefficients as formulas.
struct TypedForm {
    Texts alpha;
    Texts beta;
    Names parameters;
    /// In LaTeX, the sequences that no formula can give. Empty when the formulas are the whole method.
    std::string definitions;
};

/// A method's coefficients for any sequence of step sizes.
struct Recurrence {
    template <class T>
    using Fill = void(const StepInputs<T>&, RowOf<T>&);

    std::size_t steps = 1;
    std::size_t ratios = 0; ///< How many step ratios it reads.
    bool implicit = false;
    InBothPrecisions<Fill> fill;
    std::function<TypedForm()> typedForm;
    /// What the coefficients do on the method's own steps. Without it, they are smooth in n and the ratios.
    std::function<Asymptotics(const Method&, const Asymptotics& ratios)> course;
    /// Null for a method that is defined by its rows.
    std::shared_ptr<const Procedure> procedure;
    /// The same coefficients as formulas in n. Without them, nothing is proved for every n.
    std::function<Fill<Weight>> formulas{};

    template <class T>
    [[nodiscard]] RowOf<T> row(const StepInputs<T>& inputs) const {
        RowOf<T> result{.steps = steps};
        std::get<std::function<Fill<T>>>(fill)(inputs, result);
        return result;
    }
};

template <class T>
struct StepChange {
    T ratio;  ///< h[n+1]/h[n].
    T growth; ///< The ratio less one.
};

/// Step sizes in units of the scale a.
struct Schedule {
    template <class T>
    using Step = T(const T& n);
    template <class T>
    using Change = StepChange<T>(const T& n);

    InBothPrecisions<Step> step;
    InBothPrecisions<Change> change;
    std::string formula; ///< The step in terms of n; empty where no formula gives it.
    Names parameters;
    std::function<Asymptotics()> course; ///< Without it, the steps are smooth in n.
    std::string latex;                   ///< h_n in LaTeX, where no formula gives it.
    std::string key = "step";            ///< The key that an error in the steps is filed under.
    Vector values{};                     ///< The steps, if a list that repeats gives them.
};

/// A recurrence on a schedule at a scale: the one table of rows that the solver and every analysis read.
class Method {
public:
    Method(Recurrence recurrence, Schedule schedule, double scale);

    [[nodiscard]] std::size_t steps() const { return recurrence_.steps; }
    [[nodiscard]] bool implicit() const { return recurrence_.implicit; }
    [[nodiscard]] double scale() const { return scale_; }
    [[nodiscard]] const Recurrence& recurrence() const { return recurrence_; }
    [[nodiscard]] const Schedule& schedule() const { return schedule_; }
    [[nodiscard]] Method withScale(double scale) const;

    [[nodiscard]] Row row(std::size_t n) const { return rowAt(static_cast<double>(n)); }
    // For T = double or Wide.
    template <class T>
    [[nodiscard]] RowOf<T> rowAt(const T& n) const;
    /// Ratios from before the first step count as 1.
    template <class T>
    [[nodiscard]] StepInputs<T> inputsAt(const T& n, std::size_t ratios) const;

    /// What the α and γ = βh do as n grows. This is worked out once, for all scales.
    [[nodiscard]] const Asymptotics& course() const;

private:
    Recurrence recurrence_;
    Schedule schedule_;
    double scale_;
    std::shared_ptr<Lazy<Asymptotics>> asymptotics_;
};

/// Throws an input error naming the first n below `count` with a bad step or coefficient.
void checkRows(const Method& method, std::size_t count, const Task& task);

/// A sentence for α that were typed as in a textbook, with the 1 of the new point; otherwise nothing.
std::string leadingOneHint(const Method& method);

/// If the new point's gradient has a negative weight in one of the first `count` rows, the step may have no
/// solution even on a convex function. This says so as the end of a sentence, and is otherwise empty.
std::string faultOfImplicitSteps(const Method& method, std::size_t count);

/// False when no gradient ever enters, as for NAG-c on constant steps.
bool canMove(const Method& method);
/// Whether any gradient enters in the first `count` rows.
bool canMove(const Method& method, std::size_t count);

/// Which rows a claim about every n must be checked on.
struct RowsToCheck {
    std::size_t count = 0; ///< Each of the first so many, which include all that the run uses.
    /// Whether the later rows are regular enough for `samples` to stand for them all. Otherwise the claim
    /// ends at `count`.
    bool tailIsCalm = true;
    Vector samples; ///< Later n, rising to `farthest`: a whole period at each of many distances.
};

RowsToCheck rowsToCheck(const Method& method, std::size_t iterations, double farthest);

} // namespace stepscope
