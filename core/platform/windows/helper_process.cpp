// The channel is a named pipe, since only such a pipe can be read with a time limit. This program opens both
// of its ends, and the child inherits one. The child belongs to a job object, which Windows ends as a whole
// when its last handle is closed.
#include "core/platform/helper_process.h"

#include "core/platform/platform.h"
#include "core/platform/windows/system.h"

#include <algorithm>
#include <array>
#include <charconv>

namespace stepscope::platform {
namespace {

/// A request of up to this size is sent without waiting for the other side.
constexpr DWORD pipeBytes = 1U << 20U;

/// By the rules with which the C library splits a command line again.
std::wstring quotedArgument(const std::wstring& argument) {
    std::wstring text = L"\"";
    std::size_t backslashes = 0;
    for (const wchar_t c : argument) {
        if (c == '"')
            text.append(backslashes + 1, '\\');
        backslashes = c == '\\' ? backslashes + 1 : 0;
        text += c;
    }
    return text.append(backslashes, '\\') + L'"';
}

/// Windows would look in the current folder first, where a downloaded experiment may have put a program.
std::wstring programOnPath(const std::string& name) {
    const std::wstring found =
        textFrom([path = wideOf(environmentText("PATH")), file = wideOf(name)](wchar_t* text, DWORD size) {
            return SearchPathW(path.c_str(), file.c_str(), L".exe", size, text, nullptr);
        });
    requireWindows(!found.empty());
    return found;
}

OwnedHandle inheritableCopy(HANDLE handle) {
    HANDLE copy = nullptr;
    DuplicateHandle(GetCurrentProcess(), handle, GetCurrentProcess(), &copy, 0, TRUE, DUPLICATE_SAME_ACCESS);
    return OwnedHandle(copy);
}

OwnedHandle openInheritable(const std::wstring& name) {
    SECURITY_ATTRIBUTES inheritable{sizeof(SECURITY_ATTRIBUTES), nullptr, TRUE};
    OwnedHandle handle(CreateFileW(name.c_str(), GENERIC_READ | GENERIC_WRITE,
                                   FILE_SHARE_READ | FILE_SHARE_WRITE, &inheritable, OPEN_EXISTING, 0,
                                   nullptr));
    requireWindows(isOpen(handle.get()));
    return handle;
}

/// The child is suspended, so that it can join the job before it starts a process of its own.
PROCESS_INFORMATION startSuspended(const std::vector<std::string>& command,
                                   const std::vector<std::string>& entries, HANDLE channel) {
    const std::wstring program = programOnPath(command.front());
    std::wstring line = quotedArgument(program);
    for (const std::string& argument : std::span(command).subspan(1))
        line += L' ' + quotedArgument(wideOf(argument));
    std::wstring environment;
    for (const std::string& entry : entries)
        environment += wideOf(entry) + L'\0';

    const OwnedHandle nothing = openInheritable(L"NUL");
    OwnedHandle output =
        isOpen(GetStdHandle(STD_ERROR_HANDLE)) ? inheritableCopy(GetStdHandle(STD_ERROR_HANDLE)) : nullptr;
    if (!output)
        output = inheritableCopy(nothing.get());
    // Another thread may be starting a child too, which must not get these handles.
    std::array handed{channel, nothing.get(), output.get()};
    SIZE_T size = 0;
    InitializeProcThreadAttributeList(nullptr, 1, 0, &size);
    std::vector<char> attributes(size);
    STARTUPINFOEXW startup{.StartupInfo = {.cb = sizeof(STARTUPINFOEXW),
                                           .dwFlags = STARTF_USESTDHANDLES,
                                           .hStdInput = nothing.get(),
                                           .hStdOutput = output.get(),
                                           .hStdError = output.get()},
                           .lpAttributeList =
                               reinterpret_cast<LPPROC_THREAD_ATTRIBUTE_LIST>(attributes.data())};
    requireWindows(InitializeProcThreadAttributeList(startup.lpAttributeList, 1, 0, &size) != 0);
    const std::unique_ptr<_PROC_THREAD_ATTRIBUTE_LIST, decltype(&DeleteProcThreadAttributeList)> list(
        startup.lpAttributeList, DeleteProcThreadAttributeList);
    requireWindows(UpdateProcThreadAttribute(list.get(), 0, PROC_THREAD_ATTRIBUTE_HANDLE_LIST,
                                             static_cast<void*>(handed.data()), sizeof handed, nullptr,
                                             nullptr) != 0);
    // Without a console to share, Python would open a window for one.
    const DWORD console = GetConsoleCP() != 0 ? CREATE_NEW_PROCESS_GROUP : CREATE_NO_WINDOW;
    PROCESS_INFORMATION child{};
    requireWindows(
        CreateProcessW(program.c_str(), line.data(), nullptr, nullptr, TRUE,
                       console | CREATE_SUSPENDED | CREATE_UNICODE_ENVIRONMENT | EXTENDED_STARTUPINFO_PRESENT,
                       environment.data(), nullptr, &startup.StartupInfo, &child) != 0);
    return child;
}

/// Begins a read or a write, and gives it up after `patience`. Returns the bytes moved, or −1 if the channel
/// is closed.
template <class Begin>
std::ptrdiff_t transfer(HANDLE channel, DWORD patience, const Begin& begin) {
    const OwnedHandle done(CreateEventW(nullptr, TRUE, FALSE, nullptr));
    OVERLAPPED operation{};
    operation.hEvent = done.get();
    if (begin(&operation) == 0) {
        if (GetLastError() != ERROR_IO_PENDING)
            return -1;
        if (WaitForSingleObject(done.get(), patience) != WAIT_OBJECT_0)
            CancelIoEx(channel, &operation);
    }
    DWORD count = 0;
    if (GetOverlappedResult(channel, &operation, &count, TRUE) == 0)
        return GetLastError() == ERROR_OPERATION_ABORTED ? 0 : -1;
    return count > 0 ? std::ptrdiff_t{count} : -1;
}

} // namespace

// "python3" is often only a link to Microsoft's store.
std::vector<std::string> pythonCommands() {
    return {"python", "py"};
}

HelperProcess::HelperProcess(const std::vector<std::string>& command, const std::string& environmentEntry) {
    const std::wstring name = LR"(\\.\pipe\)" + wideOf(uniqueName());
    OwnedHandle ours(CreateNamedPipeW(
        name.c_str(), PIPE_ACCESS_DUPLEX | FILE_FLAG_OVERLAPPED | FILE_FLAG_FIRST_PIPE_INSTANCE,
        PIPE_REJECT_REMOTE_CLIENTS, 1, pipeBytes, pipeBytes, 0, nullptr));
    requireWindows(isOpen(ours.get()));
    const OwnedHandle theirs = openInheritable(name);
    OwnedHandle job(CreateJobObjectW(nullptr, nullptr));
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
    limits.BasicLimitInformation.LimitFlags =
        JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION;
    requireWindows(
        SetInformationJobObject(job.get(), JobObjectExtendedLimitInformation, &limits, sizeof limits) != 0);

    std::vector<std::string> environment{environmentEntry,
                                         "STEPSCOPE_CHANNEL=" + std::to_string(HandleToLong(theirs.get()))};
    std::ranges::copy(firstEnvironment(), std::back_inserter(environment));
    const PROCESS_INFORMATION child = startSuspended(command, environment, theirs.get());
    OwnedHandle process(child.hProcess);
    const OwnedHandle thread(child.hThread);
    if (AssignProcessToJobObject(job.get(), child.hProcess) == 0) {
        TerminateProcess(child.hProcess, 1);
        requireWindows(false);
    }
    ResumeThread(child.hThread);
    channel_ = ours.release();
    lifeline_ = job.release();
    process_ = process.release();
}

HelperProcess::HelperProcess(int inherited) {
    requireWindows(DuplicateHandle(GetCurrentProcess(), LongToHandle(inherited), GetCurrentProcess(),
                                   &channel_, 0, FALSE, DUPLICATE_SAME_ACCESS) != 0);
}

HelperProcess::~HelperProcess() {
    static constexpr DWORD longestEndMilliseconds = 2000;
    kill();
    // Until it has ended, its folder cannot be removed.
    if (const OwnedHandle process(process_.exchange(noHandle)); process)
        WaitForSingleObject(process.get(), longestEndMilliseconds);
    CloseOwned()(channel_);
    CloseOwned()(lifeline_);
}

// A write that is given up may have sent any part of its bytes, so this one waits. `kill` ends the wait.
std::ptrdiff_t HelperProcess::send(std::string_view bytes, std::chrono::milliseconds /*patience*/) const {
    return transfer(channel_, INFINITE, [&](OVERLAPPED* operation) {
        return WriteFile(channel_, bytes.data(),
                         static_cast<DWORD>(std::min<std::size_t>(bytes.size(), pipeBytes)), nullptr,
                         operation);
    });
}

bool HelperProcess::receive(std::string& bytes, std::chrono::milliseconds patience) const {
    std::array<char, 65536> buffer; // NOLINT(*-member-init): clearing it would cost more than the reading.
    const std::ptrdiff_t count =
        transfer(channel_, static_cast<DWORD>(patience.count()), [&](OVERLAPPED* operation) {
            return ReadFile(channel_, buffer.data(), buffer.size(), nullptr, operation);
        });
    if (count > 0)
        bytes.append(buffer.data(), static_cast<std::size_t>(count));
    // A process that it has started may keep the channel open after its own end.
    return count > 0 ||
           (count == 0 && (process_ == noHandle || WaitForSingleObject(process_, 0) == WAIT_TIMEOUT));
}

void HelperProcess::kill() const {
    if (lifeline_ != noHandle)
        TerminateJobObject(lifeline_, 1);
}

std::string HelperProcess::ending() {
    // A process that Windows ends for a fault has a status with the two highest bits set.
    static constexpr DWORD firstFault = 0xC000'0000;
    DWORD status = 0;
    // The channel closes a moment before the process has ended.
    if (process_ == noHandle || WaitForSingleObject(process_, 1000) != WAIT_OBJECT_0 ||
        GetExitCodeProcess(process_, &status) == 0)
        return "no longer answers";
    if (status < firstFault)
        return "ended with the status " + std::to_string(status);
    std::array<char, 8> digits{};
    return "crashed (0x" +
           std::string(digits.begin(), std::to_chars(digits.begin(), digits.end(), status, 16).ptr) + ")";
}

SharedMemory::SharedMemory() : name_(uniqueName()) {}

SharedMemory::~SharedMemory() {
    if (!values_.empty())
        UnmapViewOfFile(values_.data());
    CloseOwned()(descriptor_);
}

// A mapping cannot grow, so each size is a new one.
std::span<double> SharedMemory::atLeast(std::size_t count) {
    if (count <= values_.size())
        return values_;
    const std::uint64_t bytes = count * sizeof(double);
    OwnedHandle mapping(CreateFileMappingW(INVALID_HANDLE_VALUE, nullptr, PAGE_READWRITE,
                                           static_cast<DWORD>(bytes >> 32U), static_cast<DWORD>(bytes),
                                           wideOf(name_ + "-" + std::to_string(count)).c_str()));
    void* const start = MapViewOfFile(mapping.get(), FILE_MAP_WRITE, 0, 0, bytes);
    requireWindows(start != nullptr);
    if (!values_.empty())
        UnmapViewOfFile(values_.data());
    CloseOwned()(descriptor_);
    descriptor_ = mapping.release();
    return values_ = {static_cast<double*>(start), count};
}

} // namespace stepscope::platform
