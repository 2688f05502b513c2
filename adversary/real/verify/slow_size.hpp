// A large trial that runs out of time has either hung, or met a cost that grows faster than its
// size. Only the first is a fault. Smaller sizes tell which: a cost rises towards the limit from
// one size to the next, while a hang comes at once.
#pragma once

#include "adversary/real/verify/script.hpp"

namespace luaadv::real {

/// Whether smaller sizes of `steps` take long enough to explain that they outlasted `seconds`.
bool isOnlySlow(const Interpreter& lua, const Offer& offer, const Steps& steps, double seconds);

} // namespace luaadv::real
