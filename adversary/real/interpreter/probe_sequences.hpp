#pragma once

#include "core/operation.hpp"

namespace luaadv {

/// What a build runs to be identified: random sequences, and some that measure the numbers in the
/// rules finely.
std::vector<Sequence> probeSequences();

} // namespace luaadv
