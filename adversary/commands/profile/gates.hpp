// Decides whether a profiled run passes: --fail-on, --max-pause and --save.
#pragma once

#include "adversary/real/profile/saved.hpp"
#include "adversary/support/verdict.hpp"

namespace luaadv::commands {

/// The limits that the user set, and the saved profile to compare with.
struct ProfileTerms {
  bool failsIfSlow = false;
  std::optional<double> longestPause; ///< In seconds.
  std::optional<SavedProfile> baseline;
  bool savesOverBaseline = false;
};

/// Whether no operation took more than `limit` seconds.
Answer pauseAnswer(const ProgramDiagnosis& diagnosis, double limit);

/// Why this run must not replace a saved profile, if it must not.
std::optional<std::string> objectionToSaving(const ProgramDiagnosis& diagnosis,
                                             const ProfileTerms& terms);

/// A question for the run, and one for each gate that was asked for.
Verdict verdictOn(const ProgramDiagnosis& diagnosis, const ProfileTerms& terms);

} // namespace luaadv::commands
