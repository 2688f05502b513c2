#pragma once

#include "adversary/real/review/patch.hpp"

namespace luaadv::real {

/// The numbers on the changed lines and in the macros that those name, smallest first. Any may be a
/// limit on a size, or on the length of a key. One that may be a logarithm gives its power of two
/// too.
std::vector<std::int64_t> hintsIn(const Patch& patch);

} // namespace luaadv::real
