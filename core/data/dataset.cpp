#include "core/data/dataset.h"

namespace stepscope {

std::string describeData(const std::string& name, const DataMatrix& matrix) {
    return name + ": " + countText(matrix.shape().rows, "row") + " × " +
           countText(matrix.shape().columns, "feature");
}

} // namespace stepscope
