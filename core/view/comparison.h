#pragma once

#include "core/experiment/study.h"

namespace stepscope {

/// A table with a row for each visible run.
struct Comparison {
    struct Column {
        std::string title;
        std::string key; ///< For the CSV.
        std::string latex;
    };
    /// Text or a number. NaN stands for what does not exist.
    using Cell = std::variant<std::string, double>;

    std::vector<Column> columns;
    std::vector<std::vector<Cell>> rows;
    std::string note;

    /// To a few digits.
    static std::string shown(const Cell& cell);
    [[nodiscard]] std::string csv() const;
    /// A tabular that needs no package.
    [[nodiscard]] std::string latex() const;
};

/// Of the runs as far as they have got.
Comparison comparisonOf(const Study& study, const Task& task);

} // namespace stepscope
