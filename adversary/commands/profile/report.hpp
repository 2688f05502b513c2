#pragma once

#include "adversary/present/report.hpp"
#include "adversary/real/profile/scaling.hpp"

namespace luaadv {

Report profileReport(const std::string& program, const ProgramDiagnosis& diagnosis);
/// On the largest run, with the growth.
Report scalingReport(const std::string& program, const Scaling& scaling);

} // namespace luaadv
