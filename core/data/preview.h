#pragma once

#include "core/data/selection.h"

namespace stepscope {

/// What was understood of a data file, for choosing target, positive class and features.
struct DataPreview {
    struct Column {
        std::string name;
        bool numeric = true;
        bool target = false;
        bool feature = false;
        Texts cells; ///< The first few.
    };

    Texts keys;          ///< Those of the objective that apply to this file.
    bool named = false;  ///< Whether the columns go by names and not by numbers.
    bool header = false; ///< Whether a table was read with one.
    std::string description;
    std::vector<Column> columns; ///< Of a very wide file, the first few.
    bool allColumns = true;
    Texts labels; ///< The target's values, if there are few.
    Texts arrays;
    Texts notices;
    std::string problem; ///< Why the choices do not work yet.
};

DataPreview previewData(const DataFiles& files, const Settings& objective, const Task& task);

} // namespace stepscope
