#include "adversary/real/interpreter/child.hpp"

#include "adversary/real/process/environment.hpp"
#include "adversary/real/process/meter.hpp"
#include "adversary/support/format.hpp"

#include <poll.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include <algorithm>
#include <cstring>
#include <thread>
#include <utility>

namespace luaadv::real {
namespace {

using End = ChildResult::End;

constexpr rlim_t kMostOutputBytes = rlim_t{256} << 20;
/// Waking for each line would take the core from the child, so we doze for this share of the time
/// that the answer has taken so far, and no longer than this.
constexpr double kDozeShare = 0.125;
constexpr double kLongestDozeSeconds = 0.001;

/// The address of the stack is in the seed of Lua's hashes, and the kernel puts the arguments and
/// the environment above the stack. So those are filled up, in number and in size, to what only
/// `seed` decides.
void fixTheStack(std::vector<std::string>& environment, const std::vector<std::string>& words,
                 std::size_t seed) {
  constexpr std::size_t kRoundSize = std::size_t{1} << 16;
  constexpr std::size_t kAlignment = 16;
  constexpr std::size_t kStackSeeds = 1024;
  constexpr std::size_t kRoundCount = 256;
  while (environment.size() % kRoundCount != 0)
    environment.push_back("LUA_ADVERSARY_" + std::to_string(environment.size()) + "=");
  std::size_t bytes = words[0].size();
  for (const auto* list : {&words, &std::as_const(environment)})
    for (const std::string& entry : *list) bytes += entry.size() + 1 + sizeof(char*);
  environment.push_back(
      "LUA_ADVERSARY_PADDING=" +
      std::string(kRoundSize - bytes % kRoundSize + kAlignment * (seed % kStackSeeds), '.'));
}

std::vector<std::string> environmentOf(const Launch& launch, const std::vector<std::string>& words,
                                       const ChildLimits& limits) {
  std::vector<std::string> settings = launch.settings;
  // Naming the frames of a report takes longer than most scripts.
  const auto setsAsan = [](const std::string& one) { return one.starts_with("ASAN_OPTIONS="); };
  if (launch.reservesAddressSpace && std::ranges::none_of(settings, setsAsan))
    settings.push_back("ASAN_OPTIONS=symbolize=0:verify_asan_link_order=0:hard_rss_limit_mb=" +
                       std::to_string(limits.memoryBytes >> 20));
  if (launch.seed) std::ranges::move(settingsOfSeed(*launch.seed), std::back_inserter(settings));
  settings = childEnvironment(std::move(settings));
  if (launch.seed) fixTheStack(settings, words, *launch.seed);
  return settings;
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
  std::vector<std::string> words = launch.words;
  words.push_back(scriptWord_);
  process_ = Executor::current().start(
      {.words = words,
       .environment = environmentOf(launch, words, limits),
       .descriptors = {input.number(), (use == Use::Conversation ? input : output_).number(),
                       errors_.number(), third.number()},
       .limits = {{RLIMIT_CORE, 0},
                  {RLIMIT_FSIZE, kMostOutputBytes},
                  // Unlike a limit on addresses, it leaves out what Go and Node only reserve.
                  {RLIMIT_DATA, launch.reservesAddressSpace ? RLIM_INFINITY : limits.memoryBytes}},
       .gaugesPace = use == Use::Timed,
       .fixesAddresses = launch.seed.has_value()});
}

ChildResult Child::finish() {
  Meter meter(*process_, limits_.seconds);
  End end = End::Succeeded;
  while (end == End::Succeeded && !process_->hasExited()) {
    if (meter.exceeded()) end = End::TimedOut;
    if (limits_.deadline.expired()) end = End::Interrupted;
    if (end == End::Succeeded) process_->waitBriefly();
  }
  ChildResult result = reap(end, limits_.seconds);
  result.output = output_.contents();
  if (result.complaint.empty() && result.end == End::Failed && !result.output.empty())
    result.cause += ": " + firstLine(result.output, scriptWord_); // Some print their errors.
  return result;
}

ChildResult Child::ask(std::string_view request, std::string_view lastWords, double seconds) {
  const auto start = Clock::now();
  Meter meter(*process_, seconds);
  std::string answer;
  std::vector<char> buffer(std::size_t{1} << 16);
  End end = End::Succeeded;
  while (!answer.ends_with(lastWords)) {
    const auto awaited = static_cast<short>(request.empty() ? POLLIN : POLLIN | POLLOUT);
    pollfd line{output_.number(), awaited, 0};
    poll(&line, 1, Process::kBriefMilliseconds);
    const bool exited =
        process_->hasExited(); // Asked first, so that all that it printed is still read.
    if (!request.empty()) {
      const ssize_t sent =
          send(line.fd, request.data(), request.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
      request.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(sent, 0)));
    }
    const ssize_t got = recv(line.fd, buffer.data(), buffer.size(), MSG_DONTWAIT);
    if (got > 0) answer.append(buffer.data(), static_cast<std::size_t>(got));
    if (meter.exceeded() || answer.size() > kMostOutputBytes) end = End::TimedOut;
    if (limits_.deadline.expired()) end = End::Interrupted;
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
  const auto [status, usage] = process_->reap();
  const std::string errors = errors_.contents();
  ChildResult result{
      .end = end, .complaint = firstLine(errors, scriptWord_), .usage = usage, .errors = errors};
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

} // namespace luaadv::real
