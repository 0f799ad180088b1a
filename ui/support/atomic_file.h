#pragma once

#include "core/io/csv.h"

#include <filesystem>

// Both replace the file only once all of it is on disk. Otherwise they throw, and the old file stays whole.
namespace stepscope::ui {

void writeAtomically(const std::filesystem::path& path, std::string_view bytes);
/// `produce` hands over the content in pieces.
void streamAtomically(const std::filesystem::path& path, const std::function<void(const TextSink&)>& produce);

/// Throws as they would if the folder is missing, for finding that out early.
void requireFolderOf(const std::filesystem::path& path);

} // namespace stepscope::ui
