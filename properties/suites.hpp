#pragma once

#include "properties/checked_table.hpp"

#include <functional>

namespace luaadv {

/// A claim about tables. `trial` draws its input from RapidCheck, drives the table, and throws if
/// the claim fails.
struct Property {
  std::string name;
  Checks checks;
  std::function<void(CheckedTable&)> trial;
};

const std::vector<Property>& properties();
/// Those of `properties` that state the paper's remarks, and its upper bound.
const Property& insertOnlyRemarks();
const Property& insertOnlyBound();

struct TrialSettings {
  std::optional<Rules> rules; ///< If empty, each trial generates its own.
  std::uint64_t seed = 1;
  int trials = 100;
};

struct PropertyFailure {
  std::string fault;
  Sequence operations; ///< Shrunk.
  std::string luaCase;
};

struct PropertyResult {
  std::optional<PropertyFailure> failure;
  Situations situations;
};

PropertyResult checkProperty(const Property& property, const TrialSettings& settings);

} // namespace luaadv
