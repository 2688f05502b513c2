#pragma once

#include "adversary/present/report.hpp"
#include "adversary/real/profile/saved.hpp"

namespace luaadv::commands {

/// Before and after, for the whole run and for each site.
void addChanges(Report& report, const SavedProfile& before, const ProgramDiagnosis& diagnosis);

/// Whether a site is worse, or is new and matters.
bool hasRegressed(const SavedProfile& before, const ProgramDiagnosis& diagnosis);

} // namespace luaadv::commands
