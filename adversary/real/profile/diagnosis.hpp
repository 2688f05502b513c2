// Turns what the probe recorded into the result of `profile`. placement.hpp puts each tally on its
// line, attribution.hpp gives it a cause, and those that matter become *sites*.
//
// Lines are slow if their cost grows faster than the program, and they take a fifth of the run
// together. A constant or logarithmic factor needs half of the run. Linear costs are advice once
// tables take 15% of the run. So is the collector from a quarter of it, and whatever makes a pause
// of a 60th of a second. tuning.hpp has the numbers.
#pragma once

#include "adversary/real/profile/run.hpp"
#include "adversary/real/profile/site.hpp"

#include <map>

namespace luaadv::real {

enum class ProfileVerdict : std::uint8_t {
  Slow,
  Clear,
  Unexplained, ///< No table was slow, but some lines take time that may or may not be needed.
  TooShort,
  Unwatched, ///< Too much of the run was not seen.
};
inline constexpr std::array<std::string_view, 5> kProfileVerdictNames = {
    "slow", "clear", "unexplained", "too-short", "unwatched"};

/// What one run of a program comes to. Times are CPU seconds, without the probe's own.
struct ProgramDiagnosis {
  ProfiledRun run;
  std::shared_ptr<const SourceFiles> files;
  std::string version;
  double seconds = 0;
  double outsideSeconds = 0; ///< In a host, or in Lua that the probe did not see.
  double hookedSeconds = 0;  ///< While the program had a hook of its own.
  double missedSeconds = 0;  ///< While no ticks came.
  double rehashSeconds = 0;
  double collectorSeconds = 0;
  std::uint64_t peakBytes = 0;
  std::optional<double> compilerOffShare; ///< On LuaJIT.
  std::vector<Site> sites;                ///< The slow ones first, and then by time.
  std::vector<ProgramPause> pauses;       ///< Longest first.
  std::vector<GrowingTable> growing;      ///< Largest first.
  std::vector<CallStack> stacks;
  std::map<SourceLine, double> lineSeconds;
  std::optional<Estimate> estimate; ///< The growth of the whole run, under --growth.
  bool cutShort = false;            ///< The time ended before all the sizes were run.

  double unwatchedSeconds() const { return outsideSeconds + hookedSeconds + missedSeconds; }
  ProfileVerdict verdict() const;
  void sortSites();
};

ProgramDiagnosis diagnoseRun(ProfiledRun run);

} // namespace luaadv::real
