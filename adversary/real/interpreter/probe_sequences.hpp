#pragma once

#include "adversary/layers.hpp"
#include "core/operation.hpp"

namespace luaadv::real {

/// The sequences that identify a build: random ones, and some that measure the fractions in its
/// rules finely.
std::vector<Sequence> probeSequences();

} // namespace luaadv::real
