#pragma once

#include "core/experiment/study.h"

#include <set>

namespace stepscope {

/// A table with a row for each visible run.
struct Comparison {
    enum class Form { General, Count, Seconds };
    struct Column {
        std::string title;
        std::string key; ///< For the CSV.
        std::string latex;
        Form form = Form::General;
    };
    /// Text or a number. NaN stands for what does not exist.
    using Cell = std::variant<std::string, double>;

    std::vector<Column> columns;
    std::vector<std::vector<Cell>> rows;
    std::string note;
    /// A row and a column.
    using Place = std::pair<std::size_t, std::size_t>;
    std::set<Place> best{}; ///< They are shown in bold.
    bool booktabs = false;

    /// Adds the columns of a table with the same rows, except its first.
    void append(const Comparison& other);
    /// To a few digits.
    static std::string shown(const Cell& cell);
    /// In the form of its column.
    [[nodiscard]] std::string shownAt(const Place& place) const;
    [[nodiscard]] std::string csv() const;
    /// A tabular. It needs no package, unless `booktabs` is set.
    [[nodiscard]] std::string latex() const;
};

/// Of the runs as far as they have got.
Comparison comparisonOf(const Study& study, const Task& task);

} // namespace stepscope
