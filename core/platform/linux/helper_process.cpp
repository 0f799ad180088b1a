#include "core/platform/helper_process.h"
#include "core/platform/platform.h"

#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include <array>
#include <csignal>
#include <cstring>
#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <thread>
#include <unistd.h>

namespace stepscope::platform {
namespace {

void requireSystem(bool succeeded) {
    if (!succeeded)
        throw std::system_error(errno, std::generic_category());
}

std::vector<char*> pointersTo(std::vector<std::string>& texts) {
    std::vector<char*> pointers;
    pointers.reserve(texts.size() + 1);
    for (std::string& text : texts)
        pointers.push_back(text.data());
    pointers.push_back(nullptr);
    return pointers;
}

/// Returns an error number. The child leads a process group of its own, so that one signal ends all of it.
int spawnInGroup(pid_t& process, std::vector<std::string> command, std::vector<std::string> environment,
                 std::array<int, 2> handed) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    if (fcntl(STDERR_FILENO, F_GETFD) >= 0)
        posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, handed[0], 3);
    posix_spawn_file_actions_adddup2(&actions, handed[1], 4);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    sigset_t signals;
    sigemptyset(&signals);
    posix_spawnattr_setsigmask(&attributes, &signals);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);
    const int error = posix_spawnp(&process, command.front().c_str(), &actions, &attributes,
                                   pointersTo(command).data(), pointersTo(environment).data());
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return error;
}

/// Out of the way of the descriptors 3 and 4 that the child gets.
int movedUp(int descriptor) {
    const int moved = fcntl(descriptor, F_DUPFD_CLOEXEC, 10);
    close(descriptor);
    return moved;
}

bool becomesReady(int descriptor, short event, std::chrono::milliseconds patience) {
    pollfd watched{descriptor, event, 0};
    return poll(&watched, 1, static_cast<int>(patience.count())) > 0;
}

} // namespace

std::vector<std::string> pythonCommands() {
    return {"python3", "python"};
}

HelperProcess::HelperProcess(const std::vector<std::string>& command, const std::string& environmentEntry) {
    std::array<int, 2> channel{};
    std::array<int, 2> lifeline{};
    requireSystem(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, channel.data()) == 0);
    requireSystem(pipe2(lifeline.data(), O_CLOEXEC) == 0);
    const std::array handed{movedUp(channel[1]), movedUp(lifeline[0])};
    std::vector<std::string> environment = firstEnvironment();
    environment.push_back(environmentEntry);
    pid_t process = 0;
    const int error = spawnInGroup(process, command, environment, handed);
    if (error == 0) {
        // Nothing is ever written to the lifeline. When its writing end closes, even because this program was
        // killed, the kernel itself sends SIGKILL to the child's group.
        fcntl(handed[1], F_SETOWN, -process);
        fcntl(handed[1], F_SETSIG, SIGKILL);
        fcntl(handed[1], F_SETFL, O_ASYNC);
    }
    for (const int end : {handed[0], handed[1], error == 0 ? -1 : channel[0], error == 0 ? -1 : lifeline[1]})
        if (end >= 0)
            close(end);
    if (error != 0)
        throw std::system_error(error, std::generic_category());
    channel_ = channel[0];
    lifeline_ = lifeline[1];
    process_ = process;
}

HelperProcess::HelperProcess(int inherited) : channel_(fcntl(inherited, F_DUPFD_CLOEXEC, 0)) {
    requireSystem(channel_ >= 0);
}

HelperProcess::~HelperProcess() {
    kill();
    if (const int process = process_.exchange(noHandle); process > 0)
        waitpid(process, nullptr, 0);
    close(channel_);
    if (lifeline_ >= 0)
        close(lifeline_);
}

std::ptrdiff_t HelperProcess::send(std::string_view bytes, std::chrono::milliseconds patience) const {
    const auto sent = ::send(channel_, bytes.data(), bytes.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
    if (sent >= 0 || (errno != EAGAIN && errno != EINTR))
        return sent;
    becomesReady(channel_, POLLOUT, patience);
    return 0;
}

bool HelperProcess::receive(std::string& bytes, std::chrono::milliseconds patience) const {
    if (!becomesReady(channel_, POLLIN, patience)) {
        // A process that it has started may keep the channel open after its own end.
        siginfo_t end{};
        return process_ == noHandle ||
               (waitid(P_PID, static_cast<id_t>(process_), &end, WEXITED | WNOHANG | WNOWAIT) == 0 &&
                end.si_pid == 0);
    }
    std::array<char, 65536> buffer; // NOLINT(*-member-init): clearing it would cost more than the reading.
    const auto count = recv(channel_, buffer.data(), buffer.size(), MSG_DONTWAIT);
    if (count > 0)
        bytes.append(buffer.data(), static_cast<std::size_t>(count));
    return count > 0 || (count < 0 && (errno == EAGAIN || errno == EINTR));
}

void HelperProcess::kill() const {
    // The child is not waited for until this object ends, so its number cannot have gone to another process.
    if (const int process = process_; process > 0)
        ::kill(-process, SIGKILL);
}

std::string HelperProcess::ending() {
    siginfo_t end{};
    // The channel closes a moment before the process has ended.
    for (int tries = 0; tries < 100 && process_ > 0 && end.si_pid == 0; ++tries) {
        waitid(P_PID, static_cast<id_t>(process_), &end, WEXITED | WNOHANG | WNOWAIT);
        std::this_thread::sleep_for(std::chrono::milliseconds(end.si_pid == 0 ? 10 : 0));
    }
    if (end.si_pid == 0)
        return "no longer answers";
    if (end.si_code == CLD_EXITED)
        return "ended with the status " + std::to_string(end.si_status);
    const char* const name = sigdescr_np(end.si_status);
    return "crashed (" + (name != nullptr ? std::string(name) : "signal " + std::to_string(end.si_status)) +
           ")";
}

SharedMemory::SharedMemory()
    : descriptor_(memfd_create("stepscope", MFD_CLOEXEC)),
      name_("/proc/" + std::to_string(getpid()) + "/fd/" + std::to_string(descriptor_)) {
    requireSystem(descriptor_ >= 0);
}

SharedMemory::~SharedMemory() {
    if (!values_.empty())
        munmap(values_.data(), values_.size_bytes());
    close(descriptor_);
}

std::span<double> SharedMemory::atLeast(std::size_t count) {
    if (count <= values_.size())
        return values_;
    const std::size_t bytes = count * sizeof(double);
    requireSystem(ftruncate(descriptor_, static_cast<off_t>(bytes)) == 0);
    void* const start = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor_, 0);
    requireSystem(start != MAP_FAILED);
    if (!values_.empty())
        munmap(values_.data(), values_.size_bytes());
    return values_ = {static_cast<double*>(start), count};
}

} // namespace stepscope::platform
