// A line of a program, and one cause of its time.
#pragma once

#include "adversary/model/growth/growth.hpp"
#include "adversary/model/growth/sweep.hpp"
#include "adversary/probe/recording.hpp"

#include <variant>

namespace luaadv {

/// What the model has no mechanism for.
enum class ProgramCause : std::uint8_t {
  Shift,
  NextScan,
  Collector,
  SmallTables,
  MemoryKept,
  Unknown
};
inline constexpr std::array<std::string_view, 6> kProgramCauseNames = {
    "shift", "next-scan", "collector", "small-tables", "memory-kept", "unknown"};

using SiteCause = std::variant<Mechanism, ProgramCause>;
std::string causeName(SiteCause cause);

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
};

struct Site {
  std::string source; ///< A path, if `inFile`.
  bool inFile = false;
  std::int32_t line = 0;
  SiteCause cause = ProgramCause::Unknown;
  Severity severity = Severity::Unexplained;
  double seconds = 0;
  double share = 0;
  double longestPause = 0;
  std::string evidence;
  std::string advice;
  SufferingTable table;

  // From the model, if it knows the mechanism.
  SafeSizes safeKeys;
  std::optional<std::vector<std::string>> freeOn;

  std::optional<Growth> growth;
};

} // namespace luaadv
