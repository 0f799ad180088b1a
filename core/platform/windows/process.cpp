#include "core/platform/platform.h"
#include "core/platform/windows/system.h"

#include <shellapi.h>

#include <span>

namespace stepscope::platform {
namespace {

std::vector<std::string> currentEnvironment() {
    std::vector<std::string> entries;
    wchar_t* const block = GetEnvironmentStringsW();
    for (const wchar_t* entry = block; entry != nullptr && *entry != 0; entry += std::wcslen(entry) + 1)
        entries.push_back(utf8Of(entry));
    FreeEnvironmentStringsW(block);
    return entries;
}

/// It is filled before `main` runs.
const std::vector<std::string> environmentAtStart = currentEnvironment();

bool isConsole(HANDLE stream) {
    DWORD mode = 0;
    return GetConsoleMode(stream, &mode) != 0;
}

/// A console would read bytes in its own code page, so it gets UTF-16.
bool writeToStream(DWORD which, std::string_view text) {
    joinConsole();
    HANDLE stream = GetStdHandle(which);
    if (!isConsole(stream))
        return writeAll(stream, text);
    const std::wstring wide = wideOf(text);
    DWORD count = 0;
    for (std::wstring_view rest = wide; !rest.empty(); rest.remove_prefix(count))
        if (WriteConsoleW(stream, rest.data(), static_cast<DWORD>(rest.size()), &count, nullptr) == 0)
            return false;
    return true;
}

} // namespace

void lowerThreadPriority(int levels) {
    if (levels > 0)
        SetThreadPriority(GetCurrentThread(),
                          levels >= 10 ? THREAD_PRIORITY_LOWEST : THREAD_PRIORITY_BELOW_NORMAL);
}

std::vector<std::string> programArguments(int /*argc*/, char** /*argv*/) {
    int count = 0;
    wchar_t** const wide = CommandLineToArgvW(GetCommandLineW(), &count);
    requireWindows(wide != nullptr);
    std::vector<std::string> arguments;
    for (const wchar_t* const argument : std::span(wide, count))
        arguments.push_back(utf8Of(argument));
    LocalFree(static_cast<void*>(wide));
    return arguments;
}

std::vector<std::string> firstEnvironment() {
    return environmentAtStart;
}

std::string environmentText(const char* name) {
    return utf8Of(textFrom([key = wideOf(name)](wchar_t* text, DWORD size) {
        return GetEnvironmentVariableW(key.c_str(), text, size);
    }));
}

void joinConsole() {
    [[maybe_unused]] static const bool joined = [] {
        // Joining may replace the streams, but one that the caller has sent to a file or a pipe must stay.
        std::vector<std::pair<DWORD, HANDLE>> redirected;
        for (const DWORD which : {STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, STD_ERROR_HANDLE})
            if (const DWORD type = GetFileType(GetStdHandle(which));
                type == FILE_TYPE_DISK || type == FILE_TYPE_PIPE)
                redirected.emplace_back(which, GetStdHandle(which));
        const bool attached = AttachConsole(ATTACH_PARENT_PROCESS) != 0;
        for (const auto& [which, stream] : redirected)
            SetStdHandle(which, stream);
        return attached;
    }();
}

void writeStandardOutput(std::string_view text) {
    requireWindows(writeToStream(STD_OUTPUT_HANDLE, text));
}

void writeStandardError(std::string_view text) {
    writeToStream(STD_ERROR_HANDLE, text);
}

// The progress bar erases its line with an escape sequence, which a console understands only when asked to.
bool standardErrorIsTerminal() {
    joinConsole();
    HANDLE stream = GetStdHandle(STD_ERROR_HANDLE);
    DWORD mode = 0;
    return GetConsoleMode(stream, &mode) != 0 &&
           SetConsoleMode(stream, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING) != 0;
}

bool hasDisplay() {
    return true;
}

std::filesystem::path programFolder() {
    static constexpr DWORD longestPath = 32768;
    std::wstring name(longestPath, L'\0');
    name.resize(GetModuleFileNameW(nullptr, name.data(), longestPath));
    return std::filesystem::path(name).parent_path();
}

WakeSignal::WakeSignal() : ends_{CreateEventW(nullptr, TRUE, FALSE, nullptr), noHandle} {
    requireWindows(isOpen(ends_[0]));
}

WakeSignal::~WakeSignal() {
    CloseHandle(ends_[0]);
}

void WakeSignal::raise() const {
    SetEvent(ends_[0]);
}

void WakeSignal::clear() const {
    ResetEvent(ends_[0]);
}

} // namespace stepscope::platform
