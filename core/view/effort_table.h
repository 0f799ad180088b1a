#pragma once

#include "core/experiment/effort.h"
#include "core/view/comparison.h"

// What the runs of one or several experiments need to reach a tolerance.
namespace stepscope {

inline constexpr double usualTolerance = 1e-6;

struct Efforts {
    std::string experiment;
    std::vector<std::pair<std::string, std::optional<Effort>>> runs; ///< The visible ones, by name.
    std::size_t iterations = 0;
    bool noisy = false;
};

/// "iterations", "gradients", "values" and "seconds".
const std::vector<Choice>& effortMeasures();

/// The experiment's title, or else the name of its file.
std::string nameOfExperiment(const Experiment& experiment, const std::string& source);
/// Any search for a must have ended.
Efforts effortsOf(const Study& study, const std::string& name, double tolerance, const Task& task);

/// A row for each experiment and run.
std::string effortCsv(const std::vector<Efforts>& all);
/// For one experiment, its runs by all the measures. For several, the experiments by the runs, in `measure`.
Comparison effortTable(const std::vector<Efforts>& all, double tolerance, const std::string& measure);

} // namespace stepscope
