#pragma once

#include "core/experiment/experiment.h"

namespace stepscope {

/// The newest `format` that this release reads, and the one it writes.
inline constexpr int experimentFormat = 1;

/// An experiment with the line that each of its keys stood on.
struct ExperimentFile {
    Experiment experiment;
    std::string name;
    std::map<Field, std::size_t> lines;

    /// Adds the file and line of the error's field, or of its table.
    void locate(InputError& error) const;
};

// Both check the experiment, and throw an input error with file and line.
ExperimentFile parseExperiment(std::string_view text, const std::string& name,
                               const std::filesystem::path& folder, Checking checking = Checking::Everything);
ExperimentFile readExperiment(const std::filesystem::path& path, Checking checking = Checking::Everything);

/// The text of a file that is to lie in `folder`, with the data file's path adjusted to that. It keeps the
/// comments and the order of the text that the experiment was read from.
std::string experimentText(const Experiment& experiment, const std::filesystem::path& folder);

} // namespace stepscope
