#pragma once

#include "core/data/data_source.h"

namespace stepscope {

/// What to do with a data file that has just been opened.
struct Proposal {
    Settings objective;
    /// Empty if the file speaks for itself. Otherwise the objective is a guess, and this says what is open.
    std::string question;
    /// How many times larger the largest feature is than the smallest, by their root mean squares.
    double scaleRatio = 1;
    DataFiles files; ///< Held, so that using the proposal does not read them again.

    /// Whether first-order methods will crawl, and standardising is affordable.
    [[nodiscard]] bool scalesDiffer() const { return scaleRatio > 100; }
};

/// Two labels mean logistic regression, other numbers least squares, and a symmetric matrix its quadratic.
/// Throws an input error if the file cannot be read.
Proposal proposeObjective(const std::filesystem::path& path, DataSource& data, const Task& task);

} // namespace stepscope
