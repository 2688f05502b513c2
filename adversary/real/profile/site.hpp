// A line of a program, and one cause of its time.
#pragma once

#include "adversary/analysis/estimate.hpp"
#include "adversary/analysis/rehash_summary.hpp"
#include "adversary/probe/recording.hpp"

namespace luaadv {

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
  Cause cause = Cause::Unknown;
  Severity severity = Severity::Unexplained;
  double seconds = 0;
  double share = 0;
  double longestPause = 0;
  std::string evidence;
  std::string advice;
  SufferingTable table;

  // From the model, if it knows the cause.
  SafeSizes safeKeys;
  std::optional<std::vector<std::string>> freeOn;

  std::optional<Growth> growth;
};

} // namespace luaadv
