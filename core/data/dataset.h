#pragma once

#include "core/base/text.h"
#include "core/data/data_matrix.h"

namespace stepscope {

/// The rows a_i and targets b_i of a linear model.
struct Dataset {
    std::shared_ptr<const DataMatrix> matrix;
    Vector targets;
    std::string description; ///< "a9a: 32,561 rows × 123 features".
    Texts notices;           ///< What was left out or assumed.
};

std::string describeData(const std::string& name, const DataMatrix& matrix);

} // namespace stepscope
