// Runs the properties, for the tests and for `verify --model`.
#pragma once

#include "properties/property.hpp"
#include "properties/situations.hpp"

#include <optional>

namespace luaadv::properties {

const std::vector<Property>& allProperties();

struct CheckSettings {
  std::optional<Rules> rules; ///< If empty, each sequence gets random rules of its own.
  std::uint64_t seed = 1;
  int sequences = 100;
};

struct PropertyFailure {
  std::string fault;
  Sequence operations; ///< Shrunk.
  std::string luaCase; ///< The same as a Lua file.
};

struct PropertyResult {
  std::optional<PropertyFailure> failure;
  Situations situations; ///< Those that the sequences met.
};

PropertyResult checkProperty(const Property& property, const CheckSettings& settings);

/// The assertion of `property` that these operations break, if any.
std::optional<std::string> faultOf(const Property& property, const Rules& rules,
                                   const Sequence& operations);

} // namespace luaadv::properties
