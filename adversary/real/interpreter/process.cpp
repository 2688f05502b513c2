#include "adversary/real/interpreter/process.hpp"

#include "adversary/support/ranges.hpp"

#include <poll.h>
#include <sys/personality.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <system_error>

namespace luaadv {
namespace {

/// As `execve` takes them.
std::vector<char*> pointersTo(const std::vector<std::string>& strings) {
  auto pointers =
      mapped(strings, [](const std::string& one) { return const_cast<char*>(one.c_str()); });
  pointers.push_back(nullptr);
  return pointers;
}

double secondsOf(timeval time) {
  return static_cast<double>(time.tv_sec) + 1e-6 * static_cast<double>(time.tv_usec);
}

pid_t spawn(const ProcessSpec& spec) {
  const auto arguments = pointersTo(spec.words);
  const auto variables = pointersTo(spec.environment);
  const pid_t parent = getpid();
  // Copying our page tables takes longer than most scripts run, and posix_spawn sets no limits.
  // NOLINTBEGIN(clang-analyzer-security.insecureAPI.vfork,clang-analyzer-unix.Vfork)
  const pid_t child = vfork(); // NOLINT(bugprone-unsafe-functions)
  if (child == 0) {
    if (spec.group == ProcessSpec::Group::Own) setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    for (std::size_t at = 0; at < spec.descriptors.size(); ++at)
      dup2(spec.descriptors[at], static_cast<int>(at));
    for (const auto& [resource, most] : spec.limits)
      if (const rlimit both{most, most}; most != RLIM_INFINITY) setrlimit(resource, &both);
    if (spec.fixesAddresses) personality(ADDR_NO_RANDOMIZE);
    if (getppid() == parent && (spec.folder.empty() || chdir(spec.folder.c_str()) == 0))
      execve(arguments[0], arguments.data(), variables.data());
    _exit(kCannotExecute);
  }
  // NOLINTEND(clang-analyzer-security.insecureAPI.vfork,clang-analyzer-unix.Vfork)
  if (child < 0) throw std::system_error(errno, std::generic_category(), "cannot start a process");
  return child;
}

} // namespace

std::vector<std::string> ownEnvironment() {
  std::vector<std::string> entries;
  for (char** entry = environ; *entry != nullptr; ++entry) entries.emplace_back(*entry);
  return entries;
}

std::vector<std::string> environmentWith(std::vector<std::string> settings) {
  const auto nameIn = [](const std::string& entry) { return entry.substr(0, entry.find('=')); };
  const std::vector<std::string> names = mapped(settings, nameIn);
  for (std::string& entry : ownEnvironment())
    if (std::ranges::count(names, nameIn(entry)) == 0) settings.push_back(std::move(entry));
  return settings;
}

std::string environmentValue(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

Process::Process(const ProcessSpec& spec)
    : id_(spawn(spec)), group_(spec.group), gaugesPace_(spec.gaugesPace) {}

Process::~Process() {
  if (id_ >= 0) reap();
}

/// It does not reap, so that the process group's number stays ours to kill.
bool Process::hasExited() const {
  siginfo_t info{};
  return waitid(P_PID, static_cast<id_t>(id_), &info, WEXITED | WNOHANG | WNOWAIT) != 0 ||
         info.si_pid != 0;
}

void Process::waitBriefly() {
  if (gaugesPace_) gauge_.sample(id_);
  pollfd exit{static_cast<int>(syscall(SYS_pidfd_open, id_, 0)), POLLIN, 0};
  poll(&exit, 1, exit.fd < 0 ? 1 : kBriefMilliseconds);
  if (exit.fd >= 0) close(exit.fd);
}

Process::Exit Process::reap() {
  kill(group_ == ProcessSpec::Group::Own ? -id_ : id_, SIGKILL);
  int status = 0;
  rusage usage{};
  while (wait4(id_, &status, 0, &usage) < 0 && errno == EINTR) {
  }
  id_ = -1;
  return {status,
          {secondsOf(usage.ru_utime) + secondsOf(usage.ru_stime),
           static_cast<std::uint64_t>(usage.ru_maxrss) << 10,
           {static_cast<std::uint64_t>(usage.ru_minflt * sysconf(_SC_PAGESIZE)), gauge_.pace()}}};
}

} // namespace luaadv
