// Lua 5.4 visits every frame of the stack to set a hook, and the tracer does that twice in each
// window. Under a deep stack that is so slow that windows have to be rare.
#pragma once

#include "adversary/probe/tuning.hpp"

#include <algorithm>
#include <utility>

namespace luaadv::probe {

class HookCost {
public:
  /// How long to wait before the next window, after one whose hook took `took` to set. A slow hook
  /// counts only if an earlier one was slow too: one stall of the machine must not leave a run
  /// unwatched.
  Nanoseconds restAfter(Nanoseconds took) {
    if (took < kLongWait) return 0;
    const Nanoseconds cost = std::min(took, std::exchange(lastDear_, took));
    return static_cast<Nanoseconds>(static_cast<double>(cost) / kTracingShare);
  }

private:
  Nanoseconds lastDear_ = 0;
};

} // namespace luaadv::probe
