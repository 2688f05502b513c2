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
  std::optional<Estimate> estimate; ///< Of the whole run, if it was repeated.
  bool cutShort = false;            ///< Then the time ended before all its sizes were run.

  double unwatchedSeconds() const { return outsideSeconds + hookedSeconds + missedSeconds; }
  ProfileVerdict verdict() const;
  void sortSites();
};

ProgramDiagnosis diagnoseRun(ProfiledRun run);

} // namespace luaadv::real
