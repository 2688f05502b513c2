#pragma once

#include "adversary/layers.hpp"
#include "core/case/evaluator.hpp"

namespace luaadv::commands {

/// The array part in runs of keys, and the hash part as one line for each chain. Of a large
/// table, only the start of each.
std::string layoutText(const Run& run);

} // namespace luaadv::commands
