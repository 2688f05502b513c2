#pragma once

#include "adversary/real/profile/site.hpp"

namespace luaadv {

/// Where the model knows the site's mechanism, adds the safe sizes and the versions of Lua on which
/// a table like the one that was seen is not slow.
void consultModel(Site& site);

} // namespace luaadv
