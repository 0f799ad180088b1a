#pragma once

#include "core/analysis/report.h"
#include "core/method/catalogue.h"
#include "core/objective/problem.h"
#include "core/solver/stepper.h"

// From the settings of a run to a method. The user may give only method = "nag-c" and a = "1/(4*L)". A `Plan`
// fills in the defaults, evaluates such formulas with the problem's L and m, and builds the `Method`.
//
// A run's "table" is its keys and values. The "scale" is the step a. A method's "rows" are its coefficients α
// and β for each iteration (see method/row.h).
namespace stepscope {

/// What a run's table says besides the numbers of its method and schedule.
struct RunOptions {
    const MethodKind* method = nullptr;
    const ScheduleKind* schedule = nullptr;
    Restart restart = Restart::None;
    bool searches = false;
    bool scaleIsFormula = false;
    std::optional<Interval> searchRange;

    /// Throws an input error naming the key.
    explicit RunOptions(const Settings& run);
};

/// A run's table turned into a method, with every default and formula worked out. Immutable.
class Plan {
public:
    /// Throws an input error naming the key. With a = "search", the method has its default a.
    Plan(const Settings& run, const Problem& problem, const Task& task = Task::unwatched());
    /// Without a purpose, N is 1000.
    Plan(const Settings& run, const Problem& problem, const Purpose& purpose, const Task& task);
    /// The same plan at another scale.
    Plan(const Plan& other, double scale);

    /// With all defaults, and `a` as a number.
    [[nodiscard]] const Settings& settings() const { return settings_; }
    [[nodiscard]] const Method& method() const { return method_; }
    [[nodiscard]] const RunOptions& options() const { return options_; }
    /// `None` for a fixed restart, which is part of the method.
    [[nodiscard]] Restart restart() const { return options_.restart; }
    [[nodiscard]] std::optional<Interval> searchRange() const { return options_.searchRange; }
    /// Whether the user gave any coefficient or step.
    [[nodiscard]] bool typed() const { return options_.method->typed || options_.schedule->typed; }
    /// Whether the problem has a term. The method and its analyses are still those for f alone.
    [[nodiscard]] bool underTerm() const { return underTerm_; }
    /// Whether the run starts from given earlier points.
    [[nodiscard]] bool hasHistory() const { return settings_.has("history"); }
    /// Whether its method is a rule or equations that the user typed.
    [[nodiscard]] bool isTypedRule() const { return settings_.is("method", "rule"); }
    /// The user's own names, with their values.
    [[nodiscard]] Names ownNames() const { return settings_.valueOr("parameters", Names()); }
    /// The number of iterations that it was made for.
    [[nodiscard]] std::size_t iterations() const { return purpose_.iterations; }
    /// Whether any of its formulas reads N.
    [[nodiscard]] bool readsIterations() const { return settings_.has("N"); }
    /// A cache key. It is equal for plans with the same rows, whatever their scale, adaptive restart, history
    /// and objective.
    [[nodiscard]] std::string rowsKey() const;
    /// As `rowsKey`, but without a even for a rule whose rows depend on a.
    [[nodiscard]] std::string keyWithoutScale() const;
    /// The method at another scale, for a run of so many iterations and without a history. Throws an input
    /// error if a weight does not exist there.
    [[nodiscard]] Method methodAt(double scale, std::size_t iterations, const Task& task) const;
    /// The method without a fixed restart.
    [[nodiscard]] Method withoutRestart() const;

    [[nodiscard]] const Limit& limit(const Task& task) const;
    [[nodiscard]] const Report& report(const Problem& problem, const Task& task) const;

private:
    RunOptions options_;
    Purpose purpose_;
    Settings settings_;
    Method method_;
    bool underTerm_;
    Lazy<Limit> limit_;
    Lazy<Report> report_;
};

/// Whether the run's method never reads the step h. False for a run with an error.
bool ignoresSchedule(const Settings& run);
/// For a run that sets a schedule which has no effect: why, as the end of a sentence. Otherwise empty.
std::string unusedScheduleText(const Plan& plan);

/// The keys of a run that change its numbers.
Settings numericalSettings(const Settings& run);

} // namespace stepscope
