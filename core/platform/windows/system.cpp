#include "core/platform/windows/system.h"

#include <algorithm>
#include <array>
#include <atomic>

namespace stepscope::platform {
namespace {

/// The standard library's own category gives its messages in the local code page.
class WindowsErrors : public std::error_category {
public:
    [[nodiscard]] const char* name() const noexcept override { return "Windows"; }
    [[nodiscard]] std::string message(int error) const override {
        return messageOf(static_cast<DWORD>(error));
    }
};

} // namespace

std::wstring wideOf(std::string_view utf8) {
    std::wstring wide(utf8.size(), L'\0');
    wide.resize(MultiByteToWideChar(CP_UTF8, 0, utf8.data(), static_cast<int>(utf8.size()), wide.data(),
                                    static_cast<int>(wide.size())));
    return wide;
}

std::string utf8Of(std::wstring_view wide) {
    std::string utf8(3 * wide.size(), '\0');
    utf8.resize(WideCharToMultiByte(CP_UTF8, 0, wide.data(), static_cast<int>(wide.size()), utf8.data(),
                                    static_cast<int>(utf8.size()), nullptr, nullptr));
    return utf8;
}

std::string messageOf(DWORD error) {
    std::array<wchar_t, 1024> buffer{};
    const DWORD length = FormatMessageW(FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS, nullptr,
                                        error, 0, buffer.data(), buffer.size(), nullptr);
    std::string text = utf8Of({buffer.data(), length});
    text.erase(text.find_last_not_of(". \r\n") + 1);
    return text.empty() ? "error " + std::to_string(error) : text;
}

void requireWindows(bool succeeded) {
    const DWORD error = GetLastError();
    static const WindowsErrors category;
    if (!succeeded)
        throw std::system_error(static_cast<int>(error), category);
}

std::string uniqueName() {
    static std::atomic<unsigned> made = 0;
    return "stepscope-" + std::to_string(GetCurrentProcessId()) + "-" + std::to_string(GetTickCount64()) +
           "-" + std::to_string(++made);
}

bool writeAll(HANDLE file, std::string_view bytes) {
    static constexpr std::size_t mostAtOnce = std::size_t{1} << 24U;
    for (DWORD count = 0; !bytes.empty(); bytes.remove_prefix(count))
        if (WriteFile(file, bytes.data(), static_cast<DWORD>(std::min(bytes.size(), mostAtOnce)), &count,
                      nullptr) == 0)
            return false;
    return true;
}

} // namespace stepscope::platform
