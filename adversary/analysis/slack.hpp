// How many times slower the machine alone may make an operation, once a run needs more memory.
#pragma once

#include "adversary/layers.hpp"

#include <cstdint>
#include <optional>

namespace luaadv::analysis {

/// Each is the careful choice for one verdict: a rise is excused only within `usual`, and is surely
/// the program's own only beyond `worst`. The default is that of exact counts.
struct Slack {
  double usual = 1;
  double worst = 1; ///< For a program that does nothing but wait for memory.
};

/// Of a timed run, by the bytes that it touched beyond those of the smallest run, if that is known.
Slack slackOfTime(std::optional<std::uint64_t> moreBytes);

} // namespace luaadv::analysis
