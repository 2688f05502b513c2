// An estimate in words and in JSON, so that every command says it alike.
#pragma once

#include "adversary/analysis/estimate.hpp"
#include "adversary/support/json.hpp"

namespace luaadv::analysis {

/// `quadratic (n^2)`
std::string growthLabel(const Growth& growth);
/// The same with what it rests on: `linear (n) up to n = 65,536`, `unclear, since ...`.
std::string estimateText(const Estimate& estimate);
/// `confidence`, `up_to` and `doubt`.
Json basisJson(const Estimate& estimate);

} // namespace luaadv::analysis
