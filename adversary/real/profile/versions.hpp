#pragma once

#include "adversary/real/profile/site.hpp"

namespace luaadv::real {

/// Where the model knows the site's cause, adds the safe sizes and the versions of Lua on which
/// a table like the one that was seen is not slow. `version` is the one that ran.
void consultModel(Site& site, const std::string& version);

/// Whether many of these strings get the same hash as that version interns them.
bool collideWhenInterned(const probe::KeySample& strings, const std::string& version);

} // namespace luaadv::real
