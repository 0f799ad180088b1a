#pragma once

#include "core/base/parameter.h"

#include <filesystem>
#include <memory>

namespace stepscope {

inline constexpr std::size_t mostRuns = 64;
inline constexpr std::size_t mostIterations = 10'000'000;

using RunId = std::size_t;

/// A run's keys. It keeps its id through edits and copies of the experiment, and whatever happens to the runs
/// round it. The id is not saved, and does not count in comparisons.
struct RunTable : Settings {
    RunTable() = default;
    RunTable(std::initializer_list<Map::value_type> values) : Settings(values) {}
    explicit RunTable(Settings settings) : Settings(std::move(settings)) {}

    [[nodiscard]] bool hidden() const { return flag("hidden"); }

    RunId id = freshId();
    bool chosenByUser = false; ///< In the window. Like the id, it is neither saved nor compared.

private:
    static RunId freshId();
};

/// The text that an experiment was read from, whose comments and order saving keeps. It does not count in
/// comparisons.
struct Origin {
    std::shared_ptr<const std::string> text;
    std::vector<RunId> runs; ///< In the order of the text.

    bool operator==(const Origin& /*other*/) const { return true; }
};

/// The plain value that describes a study. It holds only what the user gave; defaults are filled in on use.
struct Experiment {
    Settings study; ///< The keys at the top of the file.
    Settings objective;
    std::vector<RunTable> runs;
    Settings view;
    std::filesystem::path folder; ///< What a relative `file` starts from.
    Origin origin;

    /// The table that holds a field.
    [[nodiscard]] Settings& table(const Field& field);
    [[nodiscard]] const Settings& table(const Field& field) const;

    /// The place of the run with this id, if it is still there.
    [[nodiscard]] std::optional<std::size_t> placeOf(RunId id) const;
    /// The objective's key as a path; empty if it is not given.
    [[nodiscard]] std::filesystem::path dataPath(std::string_view key = "file") const;
    /// The objective's keys that name files. `rhs` may also name an array, so it counts only if that file
    /// exists.
    [[nodiscard]] Texts pathKeys() const;
    /// The given names, and for the other runs their method's, numbered where that repeats.
    [[nodiscard]] Texts runNames() const;
    /// A place in the palette, from 0.
    [[nodiscard]] int runColour(std::size_t run) const;

    bool operator==(const Experiment&) const = default;
};

// The keys that each table may hold. Those of an objective or run depend on its kind, method and schedule.
const Parameters& studyParameters();
Parameters objectiveParameters(const Settings& objective);
Parameters runParameters(const Settings& run);

enum class Checking {
    Everything,
    /// Only what a form could not show and let the user mend: unknown keys and choices.
    Structure,
};

/// The one place that checks keys, types and ranges. Only the [view] table is left to `checkViewSettings`.
/// Throws an input error naming the field.
void checkExperiment(const Experiment& experiment, Checking checking = Checking::Everything);

} // namespace stepscope
