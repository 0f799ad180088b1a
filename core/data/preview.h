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

    bool table = false; ///< Only a table's target can be chosen.
    std::string description;
    std::vector<Column> columns; ///< Of a very wide file, the first few.
    bool allColumns = true;
    Texts labels; ///< The target's values, if there are few.
    Texts notices;
    std::string problem; ///< Why the choices do not work yet.
};

DataPreview previewData(const std::shared_ptr<const DataFile>& file, const Settings& choices, TargetKind kind,
                        const Task& task);

} // namespace stepscope
