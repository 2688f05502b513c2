#include "adversary/real/interpreter/process.hpp"

#include "adversary/real/interpreter/meter.hpp"
#include "adversary/support/format.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstring>
#include <system_error>
#include <thread>

namespace luaadv {
namespace {

using End = ChildResult::End;

constexpr rlim_t kMostOutputBytes = rlim_t{256} << 20;
/// How soon Ctrl-C and a time-out are noticed.
constexpr int kPollMilliseconds = 20;
/// Waking for each line would take the core from the child, so we doze for this share of the time
/// that the answer has taken so far, and no longer than this.
constexpr double kDozeShare = 0.125;
constexpr double kLongestDozeSeconds = 0.001;

/// LUA_INIT would run the user's own code first, and disturb what we measure.
std::vector<std::string> childEnvironment(const Launch& launch, const ChildLimits& limits) {
  std::vector<std::string> entries;
  if (launch.reservesAddressSpace)
    entries.push_back("ASAN_OPTIONS=hard_rss_limit_mb=" + std::to_string(limits.memoryBytes >> 20));
  for (char** entry = environ; *entry != nullptr; ++entry)
    if (!std::string_view(*entry).starts_with("LUA_INIT")) entries.emplace_back(*entry);
  return entries;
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
  if (most != RLIM_INFINITY) setrlimit(resource, &both);
}

struct KernelLimits {
  rlim_t cpuSeconds;
  rlim_t dataBytes; ///< Unlike a limit on addresses, it leaves out what Go and Node only reserve.
};

/// `given` become its descriptors 0 to 3.
pid_t spawn(const std::vector<std::string>& words, const std::vector<std::string>& environment,
            const std::array<int, 4>& given, KernelLimits limits) {
  const auto arguments = pointersTo(words);
  const auto variables = pointersTo(environment);
  const pid_t parent = getpid();
  // Copying our page tables takes longer than most scripts run, and posix_spawn sets no limits.
  // NOLINTBEGIN(clang-analyzer-security.insecureAPI.vfork,clang-analyzer-unix.Vfork)
  const pid_t child = vfork(); // NOLINT(bugprone-unsafe-functions)
  if (child == 0) {
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    for (std::size_t at = 0; at < given.size(); ++at) dup2(given[at], static_cast<int>(at));
    limit(RLIMIT_CORE, 0);
    limit(RLIMIT_FSIZE, kMostOutputBytes);
    limit(RLIMIT_CPU, limits.cpuSeconds);
    limit(RLIMIT_DATA, limits.dataBytes);
    if (getppid() == parent) execve(arguments[0], arguments.data(), variables.data());
    _exit(kCannotExecute);
  }
  // NOLINTEND(clang-analyzer-security.insecureAPI.vfork,clang-analyzer-unix.Vfork)
  if (child < 0) throw std::system_error(errno, std::generic_category(), "cannot start a process");
  return child;
}

/// The first line, with a script's changing name replaced by one word.
std::string firstLine(const std::string& text, const std::string& scriptWord) {
  constexpr std::size_t kLongestMessage = 300;
  const std::size_t start = std::min(text.find_first_not_of("=\n"), text.size());
  std::string line = text.substr(start, std::min(text.find('\n', start) - start, kLongestMessage));
  const std::string name = (scriptWord == "-" ? "stdin" : scriptWord) + ":";
  if (const std::size_t at = line.find(name); at != line.npos)
    line.replace(at, name.size(), "script:");
  return line;
}

} // namespace

std::vector<char*> pointersTo(const std::vector<std::string>& strings) {
  std::vector<char*> pointers(strings.size() + 1);
  for (std::size_t at = 0; at < strings.size(); ++at)
    pointers[at] = const_cast<char*>(strings[at].c_str());
  return pointers;
}

double secondsOf(timeval time) {
  return static_cast<double>(time.tv_sec) + 1e-6 * static_cast<double>(time.tv_usec);
}

bool speaksOfMemory(std::string_view message) {
  constexpr std::array<std::string_view, 7> kPhrases = {
      "not enough memory", "out of memory", "cannot allocate memory", "Cannot allocate memory",
      "bad_alloc",         "rss limit",     "llocation failed"};
  return std::ranges::any_of(
      kPhrases, [&](std::string_view phrase) { return message.find(phrase) != message.npos; });
}

Child::Child(const Launch& launch, const std::string& script, const ChildLimits& limits, Use use)
    : limits_(limits), errors_(Descriptor::inMemory()) {
  const ScriptPlace place = launch.way.place;
  scriptWord_ =
      place == ScriptPlace::TemporaryFile ? scriptFile_.emplace(script).path() : launch.way.word;
  const Descriptor third =
      Descriptor::inMemory(place == ScriptPlace::ThirdDescriptor ? script : std::string_view());
  Descriptor input;
  if (use == Use::Conversation) {
    std::tie(input, output_) = Descriptor::connected();
  } else {
    input = Descriptor::inMemory(place == ScriptPlace::StandardInput ? script : std::string_view());
    output_ = Descriptor::inMemory();
  }
  const std::array given = {input.number(), (use == Use::Conversation ? input : output_).number(),
                            errors_.number(), third.number()};

  std::vector<std::string> words = launch.words;
  words.push_back(scriptWord_);
  // It reaches a wrapper's children even if we are killed, but it makes the CPU clock coarse.
  const bool limitsCpu = use == Use::Once && isScript(words[0]);
  process_ = spawn(words, childEnvironment(launch, limits), given,
                   {limitsCpu ? 2 * static_cast<rlim_t>(limits.seconds) + 2 : RLIM_INFINITY,
                    launch.reservesAddressSpace ? RLIM_INFINITY : limits.memoryBytes});
}

Child::~Child() {
  if (process_ < 0) return;
  kill(-process_, SIGKILL);
  while (waitpid(process_, nullptr, 0) < 0 && errno == EINTR) {
  }
}

/// It does not reap, so that the process group's number stays ours to kill.
bool Child::hasExited() const {
  siginfo_t info{};
  return waitid(P_PID, static_cast<id_t>(process_), &info, WEXITED | WNOHANG | WNOWAIT) != 0 ||
         info.si_pid != 0;
}

ChildResult Child::finish() {
  Meter meter(process_, limits_.seconds);
  pollfd exit{static_cast<int>(syscall(SYS_pidfd_open, process_, 0)), POLLIN, 0};
  End end = End::Succeeded;
  while (end == End::Succeeded && !hasExited()) {
    if (meter.exceeded()) end = End::TimedOut;
    if (limits_.interrupted()) end = End::Interrupted;
    if (end == End::Succeeded) poll(&exit, 1, exit.fd < 0 ? 1 : kPollMilliseconds);
  }
  if (exit.fd >= 0) close(exit.fd);
  ChildResult result = reap(end, limits_.seconds);
  result.output = output_.contents();
  if (result.complaint.empty() && result.end == End::Failed && !result.output.empty())
    result.cause += ": " + firstLine(result.output, scriptWord_); // Some print their errors.
  return result;
}

ChildResult Child::ask(std::string_view request, std::string_view lastWords, double seconds) {
  const auto start = Clock::now();
  Meter meter(process_, seconds);
  std::string answer;
  std::vector<char> buffer(std::size_t{1} << 16);
  End end = End::Succeeded;
  while (!answer.ends_with(lastWords)) {
    const auto awaited = static_cast<short>(request.empty() ? POLLIN : POLLIN | POLLOUT);
    pollfd line{output_.number(), awaited, 0};
    poll(&line, 1, kPollMilliseconds);
    const bool exited = hasExited(); // Asked first, so that all that it printed is still read.
    if (!request.empty()) {
      const ssize_t sent =
          send(line.fd, request.data(), request.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
      request.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(sent, 0)));
    }
    const ssize_t got = recv(line.fd, buffer.data(), buffer.size(), MSG_DONTWAIT);
    if (got > 0) answer.append(buffer.data(), static_cast<std::size_t>(got));
    if (meter.exceeded() || answer.size() > kMostOutputBytes) end = End::TimedOut;
    if (limits_.interrupted()) end = End::Interrupted;
    if (end != End::Succeeded || (exited && got <= 0)) {
      ChildResult result = reap(end, seconds);
      if (result.end == End::Succeeded) result = {End::Failed, {}, "it ended early"};
      result.output = std::move(answer);
      return result;
    }
    if (request.empty() && got < std::ssize(buffer) && !answer.ends_with(lastWords))
      std::this_thread::sleep_for(std::chrono::duration<double>(
          std::min(kDozeShare * secondsSince(start), kLongestDozeSeconds)));
  }
  return {End::Succeeded, std::move(answer)};
}

ChildResult Child::reap(End end, double seconds) {
  kill(-process_, SIGKILL);
  int status = 0;
  rusage usage{};
  while (wait4(process_, &status, 0, &usage) < 0 && errno == EINTR) {
  }
  process_ = -1;

  const std::string errors = errors_.contents();
  ChildResult result{.end = end,
                     .complaint = firstLine(errors, scriptWord_),
                     .cpuSeconds = secondsOf(usage.ru_utime) + secondsOf(usage.ru_stime),
                     .peakBytes = static_cast<std::uint64_t>(usage.ru_maxrss) << 10};
  const auto endAs = [&](End how, std::string cause) {
    result.end = how;
    result.cause = std::move(cause);
    return std::move(result);
  };
  if (end == End::TimedOut) return endAs(end, "hung: stopped after " + duration(seconds));
  if (end == End::Interrupted) return endAs(end, "interrupted");
  if (status == 0) return result;
  if (speaksOfMemory(errors)) return endAs(End::OutOfMemory, "not enough memory");
  if (WIFSIGNALED(status)) {
    const char* name = sigdescr_np(WTERMSIG(status));
    return endAs(End::Crashed,
                 std::string("crashed: ") + (name != nullptr ? name : "killed by a signal"));
  }
  if (!result.complaint.empty()) return endAs(End::Failed, result.complaint);
  return endAs(End::Failed, WEXITSTATUS(status) == kCannotExecute
                                ? "it cannot be executed"
                                : "exited with status " + std::to_string(WEXITSTATUS(status)));
}

} // namespace luaadv
