#pragma once

#include "core/method/capabilities.h"
#include "core/method/rule/numbers.h"
#include "core/method/weight_list.h"

#include <mutex>

namespace stepscope::rules {

/// A linear rule at one step a, rewritten as a multistep method. Its "rows" are the coefficients α and β of
/// each iteration (see method/row.h).
///
/// A rule gives only the products γ = βh, so the step sizes h must be chosen. They come from the rule's "own
/// clock": the "tick" of an iteration is how far the point moves in it if every gradient is −1. With these
/// steps, the method solves x′ = 1 exactly.
class DerivedRows {
public:
    /// Finds a row for each pass of `states`, as far as there are any. Later rows need `pass`, which may be
    /// null.
    DerivedRows(const BoundRule& rule, double scale, const StateSpace& states,
                std::shared_ptr<const LinearPass> pass, const Task& task);

    [[nodiscard]] std::size_t steps() const { return steps_; }
    /// How many are tabled.
    [[nodiscard]] std::size_t count() const { return rows_.size(); }
    /// Whether running the rows gives the rule's own points to rounding.
    [[nodiscard]] bool exact() const { return exact_; }
    /// For how many rows the steps are ticks of the own clock. 0 if that clock stops within the run.
    [[nodiscard]] std::size_t clockRows() const { return ticks_.size(); }
    /// What the rule's weights do as n grows. They must have formulas in n.
    [[nodiscard]] Asymptotics course() const;

    // For T = double or Wide.
    /// The coefficients are NaN where there is no row.
    template <class T>
    [[nodiscard]] RowOf<T> rowAt(const T& n) const;
    /// In units of a, by the index that a `Schedule` has. Beyond the table the steps stay as they are.
    [[nodiscard]] double stepAt(double index) const;

private:
    void fillInEarlyRows(const BoundRule& rule, double scale, const StateSpace& states);
    void keepFaithfulRows(const StateSpace& states);
    /// For an implicit rule: from the row of its points z to that of its solutions.
    template <class T>
    [[nodiscard]] RowOf<T> solvedRow(const RowOf<T>& row, const T& n) const;
    void followClock(double iterations);
    /// By elimination from the formulas.
    template <class T>
    [[nodiscard]] std::optional<RowOf<T>> workOutRow(const T& n) const;
    [[nodiscard]] std::optional<RowOf<Wide>> farRow(const Wide& n) const;
    [[nodiscard]] std::optional<Row> farRow(double n) const { return workOutRow(n); }
    /// The `count` passes of a `StateSpace` that end with this iteration.
    template <class T>
    [[nodiscard]] std::vector<T> passesUpTo(const T& last, std::size_t count) const;

    std::shared_ptr<const LinearPass> pass_;
    std::optional<WeightList> weights_; ///< Those of `pass_`.
    std::optional<WeightList> implicitStep_;
    std::size_t steps_ = 1;
    bool exact_ = true;
    std::vector<Row> rows_; ///< With β = γ/a.
    Vector ticks_;
    /// An elimination in wide numbers is slow, and the analyses ask for the same far n again at each a.
    mutable std::map<double, std::optional<RowOf<Wide>>> farRows_;
    mutable std::mutex mutex_;
};

} // namespace stepscope::rules
