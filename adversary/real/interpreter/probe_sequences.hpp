#pragma once

#include "adversary/layers.hpp"
#include "core/operation.hpp"

namespace luaadv::real {

/// What a build runs to be identified: random sequences, and some that measure the numbers in the
/// rules finely.
std::vector<Sequence> probeSequences();

} // namespace luaadv::real
