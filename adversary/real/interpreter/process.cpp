#include "adversary/real/interpreter/process.hpp"

#include "adversary/support/budget.hpp"
#include "adversary/support/format.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <system_error>

namespace luaadv {
namespace {

constexpr rlim_t kMostOutputBytes = rlim_t{256} << 20;
constexpr int kCannotExecute = 127;

/// A file in memory.
class MemoryFile {
public:
  explicit MemoryFile(std::string_view contents = {}) {
    const int made = memfd_create("lua-adversary", MFD_CLOEXEC);
    descriptor_ = made < 0 ? made : fcntl(made, F_DUPFD_CLOEXEC, 4); // Clear of the child's 0 to 3.
    if (made >= 0) close(made);
    if (descriptor_ < 0 ||
        pwrite(descriptor_, contents.data(), contents.size(), 0) != std::ssize(contents))
      throw std::system_error(errno, std::generic_category(), "cannot make a file in memory");
  }
  ~MemoryFile() { close(descriptor_); }
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;

  int descriptor() const { return descriptor_; }
  std::string contents() const {
    std::string text(static_cast<std::size_t>(std::max<off_t>(lseek(descriptor_, 0, SEEK_END), 0)),
                     '\0');
    text.resize(static_cast<std::size_t>(
        std::max<ssize_t>(pread(descriptor_, text.data(), text.size(), 0), 0)));
    return text;
  }

private:
  int descriptor_ = -1;
};

/// LUA_INIT would run the user's own code first, and disturb what we measure.
std::vector<std::string> childEnvironment(const Command& command, const ChildLimits& limits) {
  std::vector<std::string> entries;
  if (command.reservesAddressSpace)
    entries.push_back("ASAN_OPTIONS=hard_rss_limit_mb=" + std::to_string(limits.memoryBytes >> 20));
  for (char** entry = environ; *entry != nullptr; ++entry)
    if (!std::string_view(*entry).starts_with("LUA_INIT")) entries.emplace_back(*entry);
  return entries;
}

std::vector<char*> pointersTo(const std::vector<std::string>& strings) {
  std::vector<char*> pointers(strings.size() + 1);
  for (std::size_t at = 0; at < strings.size(); ++at)
    pointers[at] = const_cast<char*>(strings[at].c_str());
  return pointers;
}

bool isScript(const std::string& path) {
  std::array<char, 2> start{};
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  const bool marked =
      file >= 0 && read(file, start.data(), start.size()) == 2 && start == std::array{'#', '!'};
  if (file >= 0) close(file);
  return marked;
}

void limit(int resource, rlim_t most) {
  const rlimit both{most, most};
  setrlimit(resource, &both);
}

/// Waits without reaping, so that the process group's number stays ours to kill.
ChildResult::End await(pid_t child, const ChildLimits& limits) {
  const auto start = Clock::now();
  pollfd exit{static_cast<int>(syscall(SYS_pidfd_open, child, 0)), POLLIN, 0};
  ChildResult::End end = ChildResult::End::Succeeded;
  for (siginfo_t info{}; end == ChildResult::End::Succeeded; poll(&exit, 1, exit.fd < 0 ? 1 : 20)) {
    if (waitid(P_PID, static_cast<id_t>(child), &info, WEXITED | WNOHANG | WNOWAIT) != 0 ||
        info.si_pid != 0)
      break;
    if (secondsSince(start) > limits.seconds) end = ChildResult::End::TimedOut;
    if (limits.interrupt != nullptr && *limits.interrupt) end = ChildResult::End::Interrupted;
  }
  if (exit.fd >= 0) close(exit.fd);
  return end;
}

std::string firstLine(const std::string& text) {
  const std::size_t start = std::min(text.find_first_not_of("=\n"), text.size());
  return text.substr(start, std::min<std::size_t>(text.find('\n', start) - start, 300));
}

} // namespace

ChildResult runChild(const Command& command, const ChildLimits& limits) {
  const std::array<MemoryFile, 4> files = {MemoryFile(command.input), MemoryFile(), MemoryFile(),
                                           MemoryFile(command.data)};
  const auto environment = childEnvironment(command, limits);
  const auto arguments = pointersTo(command.arguments);
  const auto variables = pointersTo(environment);
  const bool wrapper = isScript(command.arguments[0]);
  const pid_t parent = getpid();
  const pid_t child = fork();
  if (child < 0) throw std::system_error(errno, std::generic_category(), "cannot start a process");
  if (child == 0) {
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    for (std::size_t at = 0; at < files.size(); ++at)
      dup2(files[at].descriptor(), static_cast<int>(at));
    limit(RLIMIT_CORE, 0);
    limit(RLIMIT_FSIZE, kMostOutputBytes);
    // This reaches a wrapper's children even if we are killed. It also makes the CPU clock coarse.
    if (wrapper) limit(RLIMIT_CPU, static_cast<rlim_t>(limits.seconds) + 2);
    if (!command.reservesAddressSpace) limit(RLIMIT_AS, limits.memoryBytes);
    if (getppid() == parent) execve(arguments[0], arguments.data(), variables.data());
    _exit(kCannotExecute);
  }
  setpgid(child, child);
  ChildResult result{await(child, limits)};
  kill(-child, SIGKILL);
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }

  result.output = files[1].contents();
  if (result.end == ChildResult::End::TimedOut) {
    result.cause = "hung: stopped after " + duration(limits.seconds);
  } else if (result.end == ChildResult::End::Interrupted) {
    result.cause = "interrupted";
  } else if (WIFSIGNALED(status)) {
    const char* name = sigdescr_np(WTERMSIG(status));
    result = {ChildResult::End::Crashed,
              {},
              std::string("crashed: ") + (name != nullptr ? name : "killed by a signal")};
  } else if (WEXITSTATUS(status) != 0) {
    const std::string message = firstLine(files[2].contents());
    result.end = ChildResult::End::Failed;
    result.cause =
        message.empty() ? "exited with status " + std::to_string(WEXITSTATUS(status)) : message;
    if (message.empty() && WEXITSTATUS(status) == kCannotExecute)
      result.cause = "it cannot be executed";
  }
  return result;
}

} // namespace luaadv
