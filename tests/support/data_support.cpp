#include "tests/support/data_support.h"

#include "core/data/data_source.h"
#include "tests/support/core_support.h"

namespace stepscope::test {

std::vector<Vector> denseRows(const SparseRows& rows) {
    std::vector<Vector> dense(rows.rows(), Vector(rows.columns));
    for (std::size_t row = 0; row < rows.rows(); ++row)
        for (std::size_t i = rows.starts[row]; i < rows.starts[row + 1]; ++i)
            dense[row][rows.indices[i]] = rows.values[i];
    return dense;
}

Loaded load(std::string_view bytes, Settings choices, TargetKind kind) {
    const Scratch scratch;
    choices.set("file", "data");
    const Dataset data =
        *DataSource().dataset(scratch.write("data", bytes), {}, choices, kind, Task::unwatched());
    Loaded loaded{denseRows(dynamic_cast<const SparseMatrix&>(*data.matrix).storage()),
                  joined(data.notices, " ")};
    for (std::size_t row = 0; row < loaded.rows.size(); ++row)
        loaded.rows[row].push_back(data.targets[row]);
    return loaded;
}

std::string loadError(std::string_view bytes, const Settings& choices, TargetKind kind) {
    return errorOf([&] { load(bytes, choices, kind); }).what();
}

} // namespace stepscope::test
