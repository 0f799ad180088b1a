#pragma once

#include "core/base/parameter.h"
#include "core/objective/objective.h"

#include <filesystem>
#include <memory>

namespace stepscope {

class DataSource;

struct ObjectiveContext {
    const Settings& settings;   ///< Checked, with defaults.
    std::filesystem::path file; ///< Where `file` points, if it is given.
    DataSource& data;
    const Task& task;
    std::filesystem::path rightSide; ///< Where `rhs` points, should it name a file.
};

using ObjectivePointer = std::shared_ptr<const Objective>;

struct ObjectiveKind {
    std::string key;
    std::string label;
    std::string help;
    Parameters parameters;
    std::function<ObjectivePointer(const ObjectiveContext&)> make;
    /// The key that sets the number of unknowns, where no file does.
    std::string sizeKey = "dimension";
    std::string group{}; ///< Its heading in the list of objectives.
};

const std::vector<ObjectiveKind>& objectiveCatalogue();
/// Throws an input error for an unknown kind.
const ObjectiveKind& objectiveKindOf(const Settings& objective);

Parameter dimensionParameter(double fallback);
/// Throws an input error unless a problem with this many vectors of the dimension fits in memory.
void requireVectors(std::size_t dimension, double vectors, const std::string& key = "dimension");

} // namespace stepscope
