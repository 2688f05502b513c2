#include "adversary/real/interpreter/launch.hpp"

#include "adversary/real/process/environment.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"
#include "core/error.hpp"
#include "core/random.hpp"

namespace luaadv::real {

std::vector<std::string> settingsOfSeed(std::size_t seed) {
  // With fast bins and moving thresholds, what malloc costs depends on the cases that ran before.
  // And `rep movsb` counts as one instruction for each byte.
  constexpr const char* kSteadyLibrary =
      "GLIBC_TUNABLES=glibc.malloc.mxfast=0:glibc.malloc.mmap_threshold=131072:"
      "glibc.cpu.x86_rep_movsb_threshold=2000000000:glibc.cpu.x86_rep_stosb_threshold=2000000000";
  constexpr std::uint64_t kBillion = 1'000'000'000;
  const std::string theirs = environmentValue("LD_PRELOAD");
  return {"LD_PRELOAD=" + privatePath("fixed_time.so").string() +
              (theirs.empty() ? "" : ":" + theirs),
          "LUA_ADVERSARY_TIME=" + std::to_string(kBillion + scramble(seed + 1) % kBillion),
          kSteadyLibrary};
}

std::vector<std::string> commandWords(const std::string& command) {
  if (findProgram(command)) return {command};
  const auto [words, hasOpenQuote] = quotedWords(command, Backslash::OutsideQuotes);
  if (hasOpenQuote) throw InputError("a quote is left open in the command " + command);
  if (words.empty()) throw InputError("the command for a Lua interpreter is empty");
  return words;
}

} // namespace luaadv::real
