#pragma once

#include "core/io/csv.h"

#include <filesystem>

// Both replace a file only once all of it is on disk. Otherwise they throw, and the old file stays whole.
// Links are followed. Devices, pipes and open descriptors are written to as they are, and "-" is standard
// output.
namespace stepscope::ui {

void writeAtomically(const std::filesystem::path& path, std::string_view bytes);
/// `produce` hands over the content in pieces.
void streamAtomically(const std::filesystem::path& path, const std::function<void(const TextSink&)>& produce);

/// Throws as they would if the path cannot be written, for finding that out before the work.
/// Returns the file that they would replace, without links, or an empty path if they would replace none.
std::filesystem::path requireWritable(const std::filesystem::path& path);

} // namespace stepscope::ui
