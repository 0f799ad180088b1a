#pragma once

// What the files of this folder share.
#ifndef NOMINMAX
#define NOMINMAX
#endif
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#include <memory>
#include <string>
#include <string_view>
#include <system_error>

namespace stepscope::platform {

inline constexpr DWORD shareWithAll = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;

std::wstring wideOf(std::string_view utf8);
std::string utf8Of(std::wstring_view wide);
/// Windows's sentence for an error, in the user's language and without its full stop.
std::string messageOf(DWORD error);
/// Throws the last error as a std::system_error, unless the call succeeded.
void requireWindows(bool succeeded);
/// Different in each call, and from that of any other running program.
std::string uniqueName();
/// Returns false, with the last error set, if not all could be written.
bool writeAll(HANDLE file, std::string_view bytes);

/// For a call that takes a buffer and its size. It must return the size that it needs, or else the length
/// that it wrote.
template <class Call>
std::wstring textFrom(const Call& call) {
    std::wstring text(call(nullptr, 0) + 1, L'\0');
    const DWORD length = call(text.data(), static_cast<DWORD>(text.size()));
    text.resize(length < text.size() ? length : 0);
    return text;
}

/// Windows has two values for "no handle".
inline bool isOpen(HANDLE handle) {
    return handle != nullptr && handle != INVALID_HANDLE_VALUE;
}

struct CloseOwned {
    void operator()(HANDLE handle) const {
        if (isOpen(handle))
            CloseHandle(handle);
    }
};
using OwnedHandle = std::unique_ptr<void, CloseOwned>;

} // namespace stepscope::platform
