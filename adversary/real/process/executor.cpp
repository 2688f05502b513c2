#include "adversary/real/process/executor.hpp"

#include "adversary/real/process/descriptors.hpp"
#include "adversary/real/process/environment.hpp"
#include "adversary/real/process/pace.hpp"
#include "adversary/real/process/status.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/ranges.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/personality.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <system_error>

namespace luaadv::real {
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

/// `lifeline` is the reading end of a pipe whose other end only we hold. When that closes, however
/// we end, the kernel sends the pipe's signal to its owner: SIGKILL, to the child's whole group.
pid_t spawn(const ProcessSpec& spec, int lifeline) {
  const auto arguments = pointersTo(spec.words);
  const auto variables = pointersTo(spec.environment);
  const pid_t parent = getpid();
  // Copying our page tables takes longer than most scripts run, and posix_spawn sets no limits.
  // NOLINTBEGIN(clang-analyzer-security.insecureAPI.vfork,clang-analyzer-unix.Vfork)
  const pid_t child = vfork(); // NOLINT(bugprone-unsafe-functions)
  if (child == 0) {
    if (spec.group == ProcessSpec::Group::Own) {
      setpgid(0, 0);
      fcntl(lifeline, F_SETOWN, -getpid());
      fcntl(lifeline, F_SETSIG, SIGKILL);
      fcntl(lifeline, F_SETFL, O_ASYNC);
      fcntl(lifeline, F_SETFD, 0);
    }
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

class RealProcess : public Process {
public:
  explicit RealProcess(const ProcessSpec& spec) : group_(spec.group), gaugesPace_(spec.gaugesPace) {
    Descriptor theirs;
    std::tie(theirs, lifeline_) = Descriptor::pipe();
    id_ = spawn(spec, theirs.number());
  }
  ~RealProcess() override {
    if (id_ >= 0) RealProcess::reap();
  }
  RealProcess(const RealProcess&) = delete;
  RealProcess& operator=(const RealProcess&) = delete;

  /// It does not reap, so that the process group's number stays ours to kill.
  bool hasExited() const override {
    siginfo_t info{};
    return waitid(P_PID, static_cast<id_t>(id_), &info, WEXITED | WNOHANG | WNOWAIT) != 0 ||
           info.si_pid != 0;
  }

  void waitBriefly() override {
    if (gaugesPace_) gauge_.sample(id_);
    pollfd exit{static_cast<int>(syscall(SYS_pidfd_open, id_, 0)), POLLIN, 0};
    poll(&exit, 1, exit.fd < 0 ? 1 : kBriefMilliseconds);
    if (exit.fd >= 0) close(exit.fd);
  }

  /// Without /proc the group seems asleep.
  GroupUse use() const override {
    GroupUse use;
    std::error_code error;
    for (std::filesystem::directory_iterator entry("/proc", error), end; !error && entry != end;
         entry.increment(error)) {
      const auto process =
          static_cast<pid_t>(std::strtol(entry->path().filename().c_str(), {}, 10));
      if (process <= 0 || getpgid(process) != id_) continue;
      const ProcessStatus status = ProcessStatus::of(process).value_or(ProcessStatus{});
      use.runnable = use.runnable || status.state == 'R' || status.state == 'D';
      use.cpuSeconds += status.cpuSeconds;
    }
    return use;
  }

  void interrupt() override { kill(id_, SIGINT); }

  Exit reap() override {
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

private:
  pid_t id_ = -1;
  ProcessSpec::Group group_;
  bool gaugesPace_;
  PaceGauge gauge_;
  Descriptor lifeline_;
};

std::atomic<Executor*> standIn = nullptr;

} // namespace

std::optional<std::filesystem::path> Executor::findOnPath(const std::string& name) const {
  std::error_code ignored;
  if (name.find('/') == name.npos)
    for (const std::filesystem::path folder : splitText(environmentValue("PATH"), ':'))
      if (std::filesystem::is_regular_file(folder / name, ignored) &&
          access((folder / name).c_str(), X_OK) == 0)
        return (folder.empty() ? "." : folder) / name;
  return std::nullopt;
}

std::unique_ptr<Process> Executor::start(const ProcessSpec& spec) {
  return std::make_unique<RealProcess>(spec);
}

Executor& Executor::current() {
  static Executor machine;
  Executor* chosen = standIn;
  return chosen != nullptr ? *chosen : machine;
}

Executor::Scope::Scope(Executor& executor) { Clock::source = standIn = &executor; }
Executor::Scope::~Scope() { Clock::source = standIn = nullptr; }

std::optional<std::filesystem::path> findProgram(const std::string& name) {
  std::error_code ignored;
  if (auto found = findOnPath(name)) return found;
  if (!std::filesystem::exists(name, ignored)) return std::nullopt;
  return name.find('/') == name.npos ? "./" + name : name;
}

} // namespace luaadv::real
