// The entries of a profile. A *site* is a line of a program with one cause of its time.
#pragma once

#include "adversary/analysis/estimate.hpp"
#include "adversary/analysis/rehash_summary.hpp"
#include "adversary/real/profile/source_files.hpp"

namespace luaadv::real {

enum class Severity : std::uint8_t {
  Slow,
  Advice,     ///< Worth mending, but linear or small.
  Unexplained ///< It takes time, and nothing says that it should not.
};
inline constexpr std::array<std::string_view, 3> kSeverityNames = {"slow", "advice", "unexplained"};

/// The table that suffers, as far as it was seen.
struct SufferingTable {
  std::uint32_t nodes = 0;
  std::uint32_t slots = 0;
  std::optional<std::uint32_t> hashKeys;
  const probe::KeySample* keys = nullptr; ///< It lives as long as the recording.
  std::string name;                       ///< As the program spells it.
  std::uint64_t length = 0;               ///< Of a list.
  std::uint64_t bytes = 0;                ///< That it keeps alive.
};

struct Caller : SourceLine {
  double share = 0; ///< Of the run.
};

struct Site : SourceLine {
  std::int32_t lastLine = 0; ///< Later than `line` if the site is a loop.
  Cause cause = Cause::Unknown;
  Severity severity = Severity::Unexplained;
  double seconds = 0;
  double share = 0;
  double longestPause = 0;
  std::string evidence;
  std::string advice;
  SufferingTable table;
  std::string function;        ///< The C function that it calls, or else the one that it is in.
  bool callsFunction = false;  ///< Which of the two.
  std::vector<Caller> callers; ///< Worst first.

  // From the model, if it knows the cause.
  SafeSizes safeKeys;
  std::optional<std::vector<std::string>> freeOn;

  std::optional<Growth> growth;
};

/// One operation in which the program stood still.
struct ProgramPause : SourceLine {
  double seconds = 0;
  Cause cause = Cause::Unknown;
  std::string table;
  std::string function; ///< In C.
};

/// A table that did nothing but grow, at the line that last made it.
struct GrowingTable : SourceLine {
  std::string table;
  std::uint64_t keys = 0;
  std::uint64_t bytes = 0;
};

/// The time of one path of calls, outermost first.
struct CallStack {
  std::vector<std::string> frames;
  std::optional<Cause> cause;
  double seconds = 0;
};

} // namespace luaadv::real
