// Output goes to a temporary file beside the target, which then replaces the target in one step. Until then
// the temporary file is marked for deletion, so Windows removes it however the program ends.
#include "core/platform/output_file.h"

#include "core/platform/platform.h"
#include "core/platform/windows/system.h"

#include <utility>
#include <vector>

namespace stepscope::platform {
namespace {

namespace fs = std::filesystem;

constexpr const char* heldByAnother = "another program has it open; close it there and try again";

bool markForDeletion(HANDLE file, bool marked) {
    FILE_DISPOSITION_INFO disposition{static_cast<BOOLEAN>(marked)};
    return SetFileInformationByHandle(file, FileDispositionInfo, &disposition, sizeof disposition) != 0;
}

/// Names such as NUL and CON stand for a device, and so does a named pipe.
bool namesDevice(const fs::path& path) {
    return textFrom([&path](wchar_t* text, DWORD size) {
               return GetFullPathNameW(path.c_str(), size, text, nullptr);
           })
        .starts_with(LR"(\\.\)");
}

/// The file's list of access rights. Empty if there is no such file, or its drive has no such lists.
std::vector<char> accessRightsOf(const fs::path& path) {
    DWORD size = 0;
    GetFileSecurityW(path.c_str(), DACL_SECURITY_INFORMATION, nullptr, 0, &size);
    std::vector<char> rights(size);
    if (GetFileSecurityW(path.c_str(), DACL_SECURITY_INFORMATION, rights.data(), size, &size) == 0)
        rights.clear();
    return rights;
}

} // namespace

// Windows itself removes the temporary files. This only keeps it from asking about a drive that is empty.
void protectOutputFromSignals() {
    SetErrorMode(SEM_FAILCRITICALERRORS);
}

OutputFile::OutputFile(fs::path path) : given_(std::move(path)), target_(given_) {
    if (given_ == "-" || namesDevice(given_))
        return;
    std::error_code ignored;
    if (fs::is_directory(target_, ignored))
        fail("it is a folder");
    if (target_.empty() || (target_.has_parent_path() && !fs::is_directory(target_.parent_path(), ignored)))
        fail("the folder does not exist");
    // After a colon, Windows would write to a hidden stream of another file.
    if (target_.filename().native().find_first_of(L"<>:\"|?*") != std::wstring::npos)
        fail("on Windows, a file's name cannot have any of < > : \" | ? *");
    followLinks();
    createBeside();
}

OutputFile::~OutputFile() {
    CloseOwned()(descriptor_);
    if (!temporary_.empty())
        DeleteFileW(temporary_.c_str());
}

void OutputFile::write(std::string_view bytes) {
    if (given_ == "-") {
        try {
            writeStandardOutput(bytes);
        } catch (const std::system_error& error) {
            fail(error.code().message());
        }
        return;
    }
    if (descriptor_ == noHandle)
        descriptor_ =
            CreateFileW(target_.c_str(), GENERIC_WRITE, shareWithAll, nullptr, OPEN_EXISTING, 0, nullptr);
    require(isOpen(descriptor_) && writeAll(descriptor_, bytes));
}

void OutputFile::commit() {
    static constexpr int mostTries = 20;
    static constexpr DWORD pauseMilliseconds = 25;
    if (temporary_.empty())
        return;
    require(FlushFileBuffers(descriptor_) != 0);
    markForDeletion(descriptor_, false);
    CloseHandle(std::exchange(descriptor_, noHandle));
    // A virus scanner, or a program that only reads the file, lets go of it in a moment.
    for (int tries = 1; MoveFileExW(temporary_.c_str(), target_.c_str(),
                                    MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH) == 0;
         ++tries) {
        require(GetLastError() == ERROR_ACCESS_DENIED || GetLastError() == ERROR_SHARING_VIOLATION);
        if (tries == mostTries)
            fail(heldByAnother);
        Sleep(pauseMilliseconds);
    }
    temporary_.clear();
}

fs::path OutputFile::replacedFile() const {
    std::error_code ignored;
    return temporary_.empty() ? fs::path() : fs::absolute(target_, ignored).lexically_normal();
}

void OutputFile::fail(const std::string& cause) const {
    throw std::runtime_error(given_.string() + ": cannot be written: " + cause);
}

void OutputFile::require(bool succeeded) const {
    if (!succeeded)
        fail(GetLastError() == ERROR_SHARING_VIOLATION ? heldByAnother : messageOf(GetLastError()));
}

/// Opening the old file also shows early whether it may be replaced. No link leads to an open handle here.
std::optional<Handle> OutputFile::followLinks() {
    const OwnedHandle old(
        CreateFileW(target_.c_str(), GENERIC_WRITE, shareWithAll, nullptr, OPEN_EXISTING, 0, nullptr));
    require(isOpen(old.get()) || GetLastError() == ERROR_FILE_NOT_FOUND);
    if (isOpen(old.get()) && (GetFileAttributesW(target_.c_str()) & FILE_ATTRIBUTE_REPARSE_POINT) != 0)
        if (const std::wstring real = textFrom([&old](wchar_t* text, DWORD size) {
                return GetFinalPathNameByHandleW(old.get(), text, size, 0);
            });
            !real.empty())
            target_ = real;
    return std::nullopt;
}

void OutputFile::createBeside() {
    std::vector<char> rights = accessRightsOf(target_);
    SECURITY_ATTRIBUTES security{sizeof(SECURITY_ATTRIBUTES), rights.empty() ? nullptr : rights.data(),
                                 FALSE};
    const fs::path name = target_.parent_path() / ("." + uniqueName());
    descriptor_ = CreateFileW(name.c_str(), GENERIC_WRITE | DELETE, 0, &security, CREATE_NEW,
                              FILE_ATTRIBUTE_NORMAL, nullptr);
    require(isOpen(descriptor_));
    temporary_ = name;
    markForDeletion(descriptor_, true);
}

} // namespace stepscope::platform
