#pragma once

#include "core/method/capabilities.h"
#include "core/method/rule/numbers.h"

namespace stepscope::rules {

/// The multistep method that a linear rule is at one a, on the grid of its own clock.
class DerivedRows {
public:
    /// Finds a row for each pass of `states`, as far as there are any.
    DerivedRows(std::shared_ptr<const BoundRule> rule, double scale, const StateSpace& states,
                const Task& task);

    [[nodiscard]] std::size_t steps() const { return steps_; }
    /// How many are tabled.
    [[nodiscard]] std::size_t count() const { return rows_.size(); }
    /// Whether running the rows gives the rule's own points to rounding.
    [[nodiscard]] bool exact() const { return exact_; }
    /// For how many the steps are those of its own clock. 0 if that stalls within the run.
    [[nodiscard]] std::size_t clockRows() const { return ticks_.size(); }
    /// The name of a number that follows from its own earlier values, so that no row beyond the table is
    /// known.
    [[nodiscard]] const std::string& recurrent() const { return recurrent_; }

    // For T = double or Wide.
    /// Not numbers where there is no row.
    template <class T>
    [[nodiscard]] RowOf<T> rowAt(const T& n) const;
    /// In units of a, by the index that a `Schedule` has. Beyond the table the steps stay as they are.
    [[nodiscard]] double stepAt(double index) const;

private:
    void fillInEarlyRows(const StateSpace& states);
    void keepFaithfulRows(const StateSpace& states);
    void followClock();

    std::shared_ptr<const BoundRule> rule_;
    double scale_;
    std::string recurrent_;
    std::size_t steps_ = 1;
    bool exact_ = true;
    std::vector<Row> rows_; ///< With β = γ/a.
    Vector ticks_;
};

/// Of the weights of a rule without a recurrent number.
Asymptotics asymptoticsOfWeights(const BoundRule& rule, double scale);

} // namespace stepscope::rules
