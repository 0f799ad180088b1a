#pragma once

#include "ui/export/figure_file.h"

namespace stepscope::ui {

/// A matplotlib script that draws the figure. Many numbers go into NAME.data.csv beside NAME.py, or
/// under another name if such a file holds anything else. The script checks that they have not changed.
void writeScript(const PlateLayout& layout, const Page& page, const std::filesystem::path& path);

} // namespace stepscope::ui
