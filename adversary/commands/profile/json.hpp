#pragma once

#include "adversary/real/profile/diagnosis.hpp"
#include "adversary/support/json.hpp"

namespace luaadv::commands {

Json profileJson(const ProgramDiagnosis& diagnosis);

} // namespace luaadv::commands
