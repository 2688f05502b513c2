#pragma once

#include "adversary/present/report.hpp"
#include "adversary/real/profile/saved.hpp"
#include "adversary/real/profile/scaling.hpp"

namespace luaadv {

/// What a run is held to, and compared with.
struct ProfileTerms {
  bool failsIfSlow = false;
  std::optional<double> longestPause; ///< In seconds.
  std::optional<SavedProfile> baseline;
};

Report profileReport(const std::string& program, const ProgramDiagnosis& diagnosis,
                     const ProfileTerms& terms);
/// On the largest run, with the growth.
Report scalingReport(const std::string& program, const Scaling& scaling, const ProfileTerms& terms);

} // namespace luaadv
