// What every property needs of RapidCheck.
#pragma once

#include "core/random.hpp"

#include <functional>
#include <optional>
#include <string>

namespace luaadv {

/// Call it inside a property. RapidCheck does not shrink what is drawn from it.
Random drawRandom();

/// Runs `trial` so many times, and gives RapidCheck's message if it throws.
std::optional<std::string> faultOfProperty(const std::string& name, std::uint64_t seed, int trials,
                                           const std::function<void()>& trial);

} // namespace luaadv
