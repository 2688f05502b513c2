// A table that outgrows a cache gets slower, which at first looks like quadratic growth. The
// *slack* is how many times slower the machine alone may make an operation. It depends on how much
// more memory a run touched than the smallest run: from 2 times for none, to 24 times as a rule and
// 40 at worst for 300 MiB. The worst is a walk through a shuffled list, on a crowded last cache.
#pragma once

#include "adversary/layers.hpp"

#include <cstdint>
#include <optional>

namespace luaadv::analysis {

/// A rise within `usual` is put down to the machine, and one beyond `worst` to the program. In
/// between there is doubt. Exact counts have no slack.
struct Slack {
  double usual = 1;
  double worst = 1; ///< For a program that does nothing but wait for memory.
};

/// The slack of a timed run that touched `moreBytes` more than the smallest run, if that is known.
Slack slackOfTime(std::optional<std::uint64_t> moreBytes);

} // namespace luaadv::analysis
