#include "adversary/real/verify/ending.hpp"

#include "adversary/real/interpreter/driver.hpp"
#include "adversary/real/verify/tuning.hpp"

#include <algorithm>
#include <csignal>
#include <cstring>

namespace luaadv::real {
namespace {

/// As against the signals that something else sends to end a process.
bool isOwnCrash(const std::string& cause) {
  return std::ranges::any_of(std::array{SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL, SIGTRAP},
                             [&](int signal) { return cause.ends_with(sigdescr_np(signal)); });
}

Ending::How howItEnded(const Interpreter& lua, const ChildResult& result, bool began, bool ended) {
  using enum Ending::How;
  switch (result.end) {
  case ChildResult::End::Interrupted: return Interrupted;
  case ChildResult::End::TimedOut: return TimedOut;
  case ChildResult::End::Crashed: return isOwnCrash(result.cause) ? Crashed : Trouble;
  case ChildResult::End::OutOfMemory:
    return lua.limits().memoryBytes >= verifying::kAmpleBytes ? Crashed : Trouble;
  case ChildResult::End::Failed: return began ? Raised : Trouble;
  case ChildResult::End::Succeeded: break;
  }
  if (ended) return Passed;
  return began && !result.complaint.empty() ? Raised : Trouble; // Some exit with 0 after an error.
}

} // namespace

std::string progressStatement(const std::string& text) {
  return R"(print("\n@report )" + text + R"(") pcall(function() io.stdout:flush() end); )";
}

Ending runMarked(const Interpreter& lua, const std::string& script, double seconds) {
  const ChildResult result = lua.run(
      progressStatement("began") + script + R"(print("\n@report ended"))", lua.withStart(seconds));
  std::vector<std::string> reports = reportsIn(result.output);
  const auto said = [&](std::string_view word) {
    return std::erase_if(reports, [&](const std::string& one) { return one.starts_with(word); }) >
           0;
  };
  const bool began = said("began");
  const bool ended = said("ended");
  return {howItEnded(lua, result, began, ended), ChildFailure::of(result).what(),
          std::move(reports), result.usage.cpuSeconds};
}

Ending runAsAFile(const Interpreter& lua, const std::string& script, double seconds,
                  std::uint64_t run) {
  constexpr std::uint64_t kMostLitter = 97;
  const std::uint64_t amount = run % kMostLitter;
  // Some of it is there while the script is compiled, and some stays alive.
  const std::string litter = "local litter = \"" + std::string(3 * amount, 'x') + "\" for i = 1, " +
                             std::to_string(amount) + " do litter = litter .. i; local _ = {} end ";
  const ChildResult result =
      reseeded(lua, run).run(run % 2 == 0 ? script : litter + script, lua.withStart(seconds));
  return {howItEnded(lua, result, true, result.complaint.empty()),
          ChildFailure::of(result).what(),
          {},
          result.usage.cpuSeconds};
}

Interpreter reseeded(const Interpreter& lua, std::uint64_t run) {
  return lua.launch().seed ? lua.seeded(run) : lua;
}

double typicalSeconds(const Interpreter& lua, std::uint64_t work) {
  return (lua.launch().reservesAddressSpace ? verifying::kSanitizerSlowdown : 1) *
         (verifying::kTypicalStartSeconds +
          verifying::kTypicalSecondsPerWork * static_cast<double>(work));
}

double patienceFor(const Interpreter& lua, std::uint64_t work) {
  constexpr double kQuickestStart = 0.001;
  return verifying::kPatienceSeconds + static_cast<double>(work) * verifying::kStartsPerOperation *
                                           std::max(lua.startSeconds(), kQuickestStart);
}

double hangSecondsFor(const Interpreter& lua, std::uint64_t work) {
  const double ample =
      std::min(lua.limits().seconds, verifying::kHangFactor * patienceFor(lua, work));
  return std::max(verifying::kLeastHangSeconds, ample);
}

} // namespace luaadv::real
