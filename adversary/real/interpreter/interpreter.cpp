#include "adversary/real/interpreter/interpreter.hpp"

#include "adversary/real/interpreter/driver.hpp"
#include "adversary/real/interpreter/elf.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"
#include "core/case/writer.hpp"
#include "core/error.hpp"

#include <unistd.h>

#include <sstream>

namespace luaadv::real {
namespace {

/// Any Lua starts well within this, so what does not is something else.
constexpr double kGreetingSeconds = 5;
/// Each question takes milliseconds, or eight ticks of a coarse clock. A build with a bug may hang.
constexpr double kLearningSeconds = 2;
constexpr std::size_t kLongestVersion = 60;
/// Enough work to stand out from the CPU time of starting.
constexpr double kLeastVisibleWorkSeconds = 0.004;
/// Starting can take a few times as long as it did once.
constexpr double kStartsAllowed = 4;

std::string commandText(const std::string& program, const std::vector<std::string>& words) {
  std::string text = program;
  for (std::size_t at = 1; at < words.size(); ++at) text += " " + shellWord(words[at]);
  return text;
}

} // namespace

ChildFailure ChildFailure::of(const ChildResult& result) {
  if (result.end != ChildResult::End::Succeeded) return {result.end, result.cause};
  return {ChildResult::End::Failed,
          result.complaint.empty() ? "it ended without finishing its work" : result.complaint};
}

Interpreter::Interpreter(Launch launch, ChildLimits limits)
    : launch_(std::move(launch)), limits_(std::move(limits)) {
  const auto refuse = [command = path()](const std::string& cause) {
    return NotLua(command, cause);
  };
  std::string& program = launch_.words[0];
  const auto found = findProgram(program);
  if (!found)
    throw refuse((launch_.words.size() > 1 ? program + ": " : "") + "no such file" +
                 (program.find('/') == program.npos ? ", and nothing of that name on PATH" : ""));
  program = found->string();
  if (std::filesystem::is_directory(*found)) throw refuse("it is a folder");
  if (isLibrary(*found))
    throw refuse("it is a library. Link Lua's own lua.c to it, as in `cc -o lua lua.c " +
                 shellWord(program) + " -lm -ldl -Wl,-E`, and give --lua ./lua");
  if (access(program.c_str(), X_OK) != 0) throw refuse("it is not executable");
  if (const auto cause = greet())
    throw refuse("it did not run a line of Lua" + (cause->empty() ? "" : " (" + *cause + ")"));
  learnAbilities();
  learnLayout();
}

std::optional<std::string> Interpreter::greet() {
  // No program that only echoes its input gives the answer.
  constexpr std::string_view kAnswer = "42 lua ";
  const std::string greeting =
      R"(print(6 * 7 .. " lua " .. (jit and jit.version or _VERSION or "Lua")))";
  std::optional<std::string> firstCause;
  for (const bool reserves : {false, true})
    for (const ScriptWay& way : kScriptWays) {
      launch_.way = way;
      launch_.reservesAddressSpace = reserves;
      ChildResult reply;
      try {
        reply = run(greeting, std::min(limits_.seconds, kGreetingSeconds));
      } catch (const std::system_error& failure) {
        firstCause = failure.what();
      }
      if (const std::size_t at = reply.output.find(kAnswer); at != reply.output.npos) {
        version_ = reply.output.substr(at + kAnswer.size(), kLongestVersion);
        version_.resize(std::min(version_.find_first_of("\r\n"), version_.size()));
        startSeconds_ = reply.usage.cpuSeconds;
        return std::nullopt;
      }
      if (!firstCause) firstCause = reply.cause.empty() ? reply.complaint : reply.cause;
      if (reply.end == ChildResult::End::TimedOut || reply.end == ChildResult::End::Interrupted)
        return reply.cause;
    }
  return firstCause;
}

ChildResult Interpreter::learn(const std::string& script, double seconds, Child::Use use) {
  ChildResult result = run(script, seconds, use);
  // An error of Lua's is how an interpreter says that it lacks something.
  if (result.end > ChildResult::End::Failed) abilities_.whyUnsure = result.cause;
  return result;
}

void Interpreter::learnAbilities() {
  const double work = std::max(kLeastVisibleWorkSeconds, startSeconds_);
  const ChildResult result =
      learn(driverScript(driverCall("abilities.lua", {std::to_string(work)})),
            withStart(kLearningSeconds + kStartsAllowed * work), Child::Use::Timed);
  for (const std::string& report : reportsIn(result.output)) {
    std::istringstream words(report);
    std::string name;
    double seconds = 0;
    words >> name >> seconds;
    if (name == "load") abilities_.compiles = true;
    if (name == "collect") abilities_.collects = true;
    if (name == "tell") abilities_.tellsBytes = true;
    if (name == "count") abilities_.countsBytes = true;
    if (name == "dense") abilities_.fillsGaps = true;
    if (name == "narrow") abilities_.narrowIntegers = true;
    if (name == "tick") abilities_.tick = seconds;
    if (name == "worked")
      abilities_.cpuVisible = result.usage.cpuSeconds - startSeconds_ > seconds / 2;
  }
}

void Interpreter::learnLayout() {
  const ChildResult result = learn(driverScript(driverCall("calibrate.lua", {modulePath()})),
                                   withStart(kLearningSeconds), Child::Use::Once);
  const std::vector<std::string> refusals = reportsIn(result.output);
  abilities_.whyUnwatchable = refusals.empty() ? result.cause : refusals[0];
  if (std::string& why = abilities_.whyUnwatchable; why.find("undefined symbol") != why.npos)
    why += "; link the interpreter with -Wl,-E";
  if (!abilities_.whyUnwatchable.empty()) return;
  abilities_.layout = Layout::calibrate(allocationsIn(result.output));
  if (!abilities_.layout) abilities_.whyUnwatchable = "its allocations show no array and hash part";
}

std::string Interpreter::path() const { return commandText(launch_.words[0], launch_.words); }

std::string Interpreter::name() const {
  return commandText(std::filesystem::path(launch_.words[0]).filename(), launch_.words);
}

void Interpreter::requireClock() const {
  if (!abilities_.tick)
    throw InputError("cannot time anything on " + path() +
                     ": it has no os.clock that moves in steps of 0.1 s or less");
}

Interpreter Interpreter::startedAs(Launch launch) const {
  Interpreter other = *this;
  other.launch_ = std::move(launch);
  return other;
}

Interpreter Interpreter::seeded(std::size_t seed) const {
  Interpreter other = *this;
  other.launch_.seed = seed;
  return other;
}

Interpreter Interpreter::withTimeoutAtMost(double seconds) const {
  Interpreter impatient = *this;
  impatient.limits_.seconds = std::min(limits_.seconds, seconds);
  return impatient;
}

Interpreter Interpreter::within(const Budget& budget) const {
  Interpreter bounded = *this;
  bounded.limits_.deadline = budget;
  return bounded;
}

double Interpreter::withStart(double seconds) const {
  return seconds + kStartsAllowed * startSeconds_;
}

std::string Interpreter::tickText() const {
  return luaLiteral(Value::real(abilities_.tick.value_or(0)), StringPool());
}

std::string Interpreter::modulePath() { return luaString(privatePath("watch.so").string()); }

std::string Interpreter::watchModule() const { return watchable() ? modulePath() : "nil"; }

ChildResult Interpreter::run(const std::string& script, double seconds, Child::Use use) const {
  ChildLimits limits = limits_;
  limits.seconds = seconds;
  return Child(launch_, script, limits, use).finish();
}

} // namespace luaadv::real
