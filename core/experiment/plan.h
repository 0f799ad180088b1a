#pragma once

#include "core/analysis/report.h"
#include "core/method/catalogue.h"
#include "core/objective/problem.h"
#include "core/solver/stepper.h"

namespace stepscope {

/// A run's table turned into a method, with every default and formula worked out. Immutable.
class Plan {
public:
    /// Throws an input error naming the key. With a = "search", the method has its default a.
    Plan(const Settings& run, const Problem& problem, const Task& task = Task::unwatched());
    /// The same plan at another scale.
    Plan(const Plan& other, double scale);

    /// With all defaults, and `a` as a number.
    [[nodiscard]] const Settings& settings() const { return settings_; }
    [[nodiscard]] const Method& method() const { return method_; }
    [[nodiscard]] Restart restart() const;
    [[nodiscard]] std::optional<Interval> searchRange() const;
    /// Whether any coefficient or step comes from a typed formula.
    [[nodiscard]] bool typed() const { return settings_.has("alpha") || settings_.has("step"); }

    [[nodiscard]] const Limit& limit(const Task& task) const;
    [[nodiscard]] const Report& report(const Problem& problem, const Task& task) const;

private:
    Settings settings_;
    Method method_;
    Lazy<Limit> limit_;
    Lazy<Report> report_;
};

/// The keys of a run that change its numbers.
Settings numericalSettings(const Settings& run);

} // namespace stepscope
