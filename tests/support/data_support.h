#pragma once

#include "core/data/selection.h"

namespace stepscope::test {

/// What a file was read as: its features a row at a time, each followed by its target.
struct Loaded {
    std::vector<Vector> rows;
    std::string notices;
};

Loaded load(std::string_view bytes, Settings choices = {}, TargetKind kind = TargetKind::Real);
/// The message that loading fails with. The file is called "data".
std::string loadError(std::string_view bytes, const Settings& choices = {},
                      TargetKind kind = TargetKind::Real);
std::vector<Vector> denseRows(const SparseRows& rows);

} // namespace stepscope::test
