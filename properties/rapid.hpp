// Runs RapidCheck with a given seed, and gives its result as a value.
#pragma once

#include "core/random.hpp"

#include <functional>
#include <optional>
#include <string>

namespace luaadv::properties {

/// A generator that RapidCheck seeds, and does not shrink. Call it inside a property.
Random drawRandom();

/// Runs `trial` so many times, and gives RapidCheck's message if it throws.
std::optional<std::string> faultOfProperty(const std::string& name, std::uint64_t seed, int trials,
                                           const std::function<void()>& trial);

/// Runs `check` once, outside RapidCheck, and gives the message of the RC_ASSERT that fails.
std::optional<std::string> failedAssertion(const std::function<void()>& check);

} // namespace luaadv::properties
