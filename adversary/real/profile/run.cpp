#include "adversary/real/profile/run.hpp"

#include "adversary/real/interpreter/interpreter.hpp"
#include "adversary/real/profile/tuning.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"
#include "core/case/writer.hpp"
#include "core/error.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <map>

namespace luaadv {
namespace {

constexpr std::string_view kStartupVariable = "LUA_INIT";
/// Any Lua runs an empty script well within this.
constexpr double kAttachSeconds = 5;
/// How soon Ctrl-C and the end of the budget are noticed.
constexpr int kWaitMilliseconds = 20;

using Variables = std::map<std::string, std::optional<std::string>>;

std::string attachCall(int file, const Variables& restored, const std::optional<std::string>& own) {
  std::string table;
  for (const auto& [name, value] : restored)
    table += "[" + luaString(name) + "]=" + (value ? luaString(*value) : "false") + ",";
  // The child inherits no descriptor of ours, and no file is left behind.
  const std::string path = "/proc/" + std::to_string(getpid()) + "/fd/" + std::to_string(file);
  return "dofile(" + luaString(luaModulePath("profile.lua").string()) + ").attach(" +
         luaString(path) + ",{" + table + "}," + (own ? luaString(*own) : "nil") + ")";
}

std::vector<std::string> ownEnvironment() {
  std::vector<std::string> entries;
  for (char** entry = environ; *entry != nullptr; ++entry) entries.emplace_back(*entry);
  return entries;
}

/// A version's own variable, such as LUA_INIT_5_4, hides the plain one. So each gets the call.
std::vector<std::string> environmentAttaching(int file) {
  Variables startup = {{std::string(kStartupVariable), std::nullopt}};
  std::vector<std::string> entries;
  for (const std::string& entry : ownEnvironment())
    if (const std::size_t equals = entry.find('='); entry.starts_with(kStartupVariable))
      startup[entry.substr(0, equals)] = entry.substr(equals + 1);
    else
      entries.push_back(entry);
  for (const auto& [name, own] : startup)
    entries.push_back(name + "=" + attachCall(file, startup, own));
  return entries;
}

Descriptor inputAgain() {
  struct stat input{};
  const bool isFile = fstat(STDIN_FILENO, &input) == 0 && S_ISREG(input.st_mode);
  return {open(isFile ? "/proc/self/fd/0" : "/dev/null", O_RDONLY | O_CLOEXEC), "read the input"};
}

/// It stays in our process group, so that it can use the terminal.
pid_t startProgram(const std::vector<std::string>& words,
                   const std::vector<std::string>& environment, Streams streams) {
  const auto arguments = pointersTo(words);
  const auto variables = pointersTo(environment);
  std::array given = {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO};
  Descriptor input;
  Descriptor nowhere;
  if (streams == Streams::OutputToErrors) given[1] = STDERR_FILENO;
  if (streams == Streams::Discarded) {
    input = inputAgain();
    nowhere = {open("/dev/null", O_WRONLY | O_CLOEXEC), "open /dev/null"};
    given = {input.number(), nowhere.number(), nowhere.number()};
  }
  const pid_t child = fork();
  if (child == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    for (std::size_t at = 0; at < given.size(); ++at) dup2(given[at], static_cast<int>(at));
    execve(arguments[0], arguments.data(), variables.data());
    _exit(kCannotExecute);
  }
  if (child < 0) throw std::system_error(errno, std::generic_category(), "cannot start a process");
  return child;
}

struct Reaped {
  ProgramEnd end;
  double cpuSeconds = 0;
};

Reaped awaitProgram(pid_t child, const Budget& budget) {
  pollfd exit{static_cast<int>(syscall(SYS_pidfd_open, child, 0)), POLLIN, 0};
  std::optional<Clock::time_point> stopping;
  bool told = false;
  int status = 0;
  rusage usage{};
  while (wait4(child, &status, WNOHANG, &usage) == 0) {
    if (!stopping && budget.expired()) stopping = Clock::now();
    const double waited = stopping ? secondsSince(*stopping) : 0;
    if (stopping && (!budget.interrupted() || waited > profiling::kSecondsBeforeInterrupt) &&
        !std::exchange(told, true))
      kill(child, SIGINT);
    if (waited > profiling::kSecondsBeforeKill) kill(child, SIGKILL);
    poll(&exit, 1, exit.fd < 0 ? 1 : kWaitMilliseconds);
  }
  if (exit.fd >= 0) close(exit.fd);
  using How = ProgramEnd::How;
  ProgramEnd end = WIFSIGNALED(status) ? ProgramEnd{How::Killed, WTERMSIG(status)}
                                       : ProgramEnd{How::Exited, WEXITSTATUS(status)};
  if ((stopping && told) || budget.interrupted()) end = {How::Stopped};
  return {end, secondsOf(usage.ru_utime) + secondsOf(usage.ru_stime)};
}

} // namespace

SharedRecording recordingIn(int file) {
  constexpr std::size_t kBytes = sizeof(probe::Recording);
  struct stat status{};
  if (fstat(file, &status) != 0 || status.st_size != static_cast<off_t>(kBytes)) return nullptr;
  void* pages = mmap(nullptr, kBytes, PROT_READ, MAP_SHARED, file, 0);
  if (pages == MAP_FAILED) return nullptr;
  const SharedRecording recording(static_cast<const probe::Recording*>(pages),
                                  [pages](const probe::Recording*) { munmap(pages, kBytes); });
  return recording->mark == probe::Recording::kMark ? recording : nullptr;
}

std::string ProgramEnd::text() const {
  if (how == How::Stopped) return "was stopped";
  if (how == How::Exited) return "exited with status " + std::to_string(number);
  const char* name = sigdescr_np(number);
  return std::string("was killed by a signal") +
         (name != nullptr ? " (" + (name + std::string(")")) : "");
}

Profiler::Profiler(const std::string& command) : words_(commandWords(command)) {
  if (const auto found = findProgram(words_[0])) {
    words_[0] = found->string();
    for (const Way way : {Way::StartupVariable, Way::Option}) {
      way_ = way;
      const ProfiledRun tried =
          attempt({"/dev/null"}, Streams::Discarded, {.seconds = kAttachSeconds});
      if (tried.recording) return;
      if (tried.end->how == ProgramEnd::How::Stopped) break;
    }
  }
  const Interpreter lua(command, {}); // It names the cause if this is no Lua at all.
  throw InputError("cannot profile on " + lua.label() + ": " +
                   (lua.watchable() ? "it runs neither LUA_INIT nor -e, or cannot see our process"
                                    : lua.abilities().whyUnwatchable) +
                   ". It takes Lua 5.1 to 5.5 or LuaJIT, built to load C modules; `check` times a "
                   "program on any Lua");
}

ProfiledRun Profiler::attempt(const std::vector<std::string>& programAndArguments, Streams streams,
                              const Budget& budget) const {
  const Descriptor file = Descriptor::inMemory();
  std::vector<std::string> words = words_;
  if (way_ == Way::Option) words.insert(words.end(), {"-e", attachCall(file.number(), {}, {})});
  words.insert(words.end(), programAndArguments.begin(), programAndArguments.end());
  const auto [end, cpuSeconds] = awaitProgram(
      startProgram(words,
                   way_ == Way::Option ? ownEnvironment() : environmentAttaching(file.number()),
                   streams),
      budget);
  ProfiledRun run{recordingIn(file.number()), end};
  if (run.recording && !run.recording->finished)
    run.lostSeconds =
        std::max(cpuSeconds - 1e-9 * static_cast<double>(run.recording->cpuTime), 0.0);
  return run;
}

ProfiledRun Profiler::run(const std::vector<std::string>& programAndArguments, Streams streams,
                          const Budget& budget) const {
  ProfiledRun run = attempt(programAndArguments, streams, budget);
  if (!run.recording)
    throw InputError(words_[0] + " " + run.end->text() + " before the profile started");
  return run;
}

} // namespace luaadv
