// The parts of a profile's report, below its headline.
#pragma once

#include "adversary/present/document.hpp"
#include "adversary/real/profile/diagnosis.hpp"

namespace luaadv::commands {

void addSites(Document& document, const ProgramDiagnosis& diagnosis);
void addPauses(Document& document, const ProgramDiagnosis& diagnosis);
/// What was watched, and what was not.
void addCaveats(Document& document, const ProgramDiagnosis& diagnosis);
/// For the page: the flame graph, and the memory over the run.
void addPictures(Document& document, const ProgramDiagnosis& diagnosis);
FlameGraph flameGraphOf(const ProgramDiagnosis& diagnosis);

} // namespace luaadv::commands
