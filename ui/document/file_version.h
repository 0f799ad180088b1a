#pragma once

#include <filesystem>
#include <string>

// A file's version is a hash of its content. Unlike the time of change, it tells every edit apart, and it is
// the same after a save that changed nothing.
namespace stepscope::ui {

std::string versionOfContent(std::string_view bytes);
/// Empty if the path is no regular file that can be read. It reads the file, so it is not for the GUI thread.
std::string versionOnDisk(const std::filesystem::path& path);

} // namespace stepscope::ui
