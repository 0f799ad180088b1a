#pragma once

#include "core/storage/experiment_file.h"

// The examples compiled into the program.
namespace stepscope::ui {

struct Example {
    std::string group;
    std::string name;
    int lesson = 0;      ///< Its place in the course, which is the first group, or 0.
    bool folded = false; ///< The gallery shows its group only when asked.

    [[nodiscard]] std::string numbered(const std::string& title) const {
        return lesson > 0 ? std::to_string(lesson) + ". " + title : title;
    }
};

/// In the order of the menu.
const std::vector<Example>& examples();
/// Null for a number that is not in the course.
const Example* lessonNumbered(int number);
/// Throws an input error for an unknown name.
std::string exampleText(const std::string& name);

/// The NAME of "example:NAME", or nothing for a path.
std::optional<std::string> exampleNameIn(std::string_view source);
/// Reads a file or "example:NAME".
ExperimentFile loadExperiment(const std::string& source, Checking checking = Checking::Everything);

} // namespace stepscope::ui
