#pragma once

#include "adversary/commands/profile/gates.hpp"
#include "adversary/present/report.hpp"
#include "adversary/real/profile/scaling.hpp"

namespace luaadv::commands {

Report profileReport(const std::string& program, const ProgramDiagnosis& diagnosis,
                     const ProfileTerms& terms);
/// The report of --growth: that of the largest run, with the growth.
Report scalingReport(const std::string& program, const Scaling& scaling, const ProfileTerms& terms);

} // namespace luaadv::commands
