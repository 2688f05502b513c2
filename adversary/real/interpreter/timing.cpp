#include "adversary/real/interpreter/timing.hpp"

#include "adversary/real/interpreter/driver.hpp"
#include "adversary/support/format.hpp"
#include "core/case/writer.hpp"

#include <sstream>

namespace luaadv::real {
namespace {

/// Runs drivers/time.lua, which only compiles the text if there is no size.
ChildResult runTimer(const Interpreter& lua, Timed program, std::optional<std::int64_t> n) {
  const std::string call =
      driverCall("time.lua", {driverCall("subject.lua", {program.pure ? "nil" : lua.watchModule()}),
                              "case", n ? luaString(std::to_string(*n)) : "nil",
                              program.pure ? "true" : "false", lua.tickText()});
  return lua.run("local case = " + programExpression(lua, program.text) + "\n" + driverScript(call),
                 lua.limits().seconds, Child::Use::Timed);
}

/// The driver's own report is the last, whatever the program printed.
std::istringstream lastReport(const ChildResult& result) {
  const std::vector<std::string> reports = reportsIn(result.output);
  return std::istringstream(reports.empty() ? "" : reports.back());
}

std::string restOf(std::istream& words) {
  std::string rest;
  std::getline(words >> std::ws, rest);
  return rest;
}

} // namespace

std::string programExpression(const Interpreter& lua, std::string_view program) {
  const std::string text = (program.starts_with('#') ? "--" : "") + std::string(program);
  return lua.abilities().compiles ? luaString(text) : "function(...) " + text + "\nend";
}

Timing timeOn(const Interpreter& lua, Timed program, std::int64_t n) {
  const ChildResult result = runTimer(lua, program, n);
  std::istringstream words = lastReport(result);
  std::string kind;
  words >> kind;
  if (kind == "error" || kind == "syntax") {
    const std::string message = restOf(words);
    throw ChildFailure(speaksOfMemory(message) ? ChildResult::End::OutOfMemory
                                               : ChildResult::End::Failed,
                       message);
  }
  double seconds = 0;
  double runs = 0;
  double bytes = 0;
  if (result.end != ChildResult::End::Succeeded || !(words >> seconds >> runs >> bytes)) {
    ChildFailure failure = ChildFailure::of(result);
    // The driver catches every error of the program, so it is the interpreter that gave up.
    if (failure.end == ChildResult::End::Failed) failure.end = ChildResult::End::Crashed;
    throw ChildFailure(failure);
  }
  // Some clocks are the wall's, and go on while others have the core. No run can have taken more
  // than its share of the process's CPU time, less half of what starting once took.
  const double share = (result.usage.cpuSeconds - lua.startSeconds() / 2) / runs;
  if (lua.abilities().cpuVisible && share > 0) seconds = std::min(seconds, share);
  if (!lua.abilities().tick) seconds = result.usage.cpuSeconds;
  return {seconds, static_cast<std::uint64_t>(bytes), result.usage};
}

std::optional<std::string> syntaxError(const Interpreter& lua, std::string_view text) {
  std::istringstream words = lastReport(runTimer(lua, {text}, std::nullopt));
  std::string kind;
  if (words >> kind && kind == "syntax") return restOf(words);
  return std::nullopt;
}

} // namespace luaadv::real
