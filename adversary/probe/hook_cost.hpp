// Lua 5.4 visits every frame to set a hook, twice in each window. Under a deep stack that is so
// dear that windows have to be rare.
#pragma once

#include "adversary/probe/tuning.hpp"

#include <algorithm>
#include <utility>

namespace luaadv::probe {

class HookCost {
public:
  /// For how long no window may open, after one that took so long to set its hook. Only what was
  /// seen twice is the stack's doing: one stall of the machine must not leave a run unwatched.
  Nanoseconds restAfter(Nanoseconds took) {
    if (took < kLongWait) return 0;
    const Nanoseconds cost = std::min(took, std::exchange(lastDear_, took));
    return static_cast<Nanoseconds>(static_cast<double>(cost) / kTracingShare);
  }

private:
  Nanoseconds lastDear_ = 0;
};

} // namespace luaadv::probe
