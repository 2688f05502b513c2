#pragma once

#include "adversary/layers.hpp"
#include "properties/trials/trial.hpp"

#include <set>

namespace luaadv::real {

/// Listed with the situations of the model.
inline constexpr std::string_view kRefusalName = "refused allocation";

/// What the trials that passed have reached.
struct Coverage {
  std::uint64_t trials = 0;
  std::map<Feature, std::uint64_t> trialsWith;
  Situations situations;
  std::uint64_t refusals = 0; ///< Allocations that were really made to fail.
  Pairs pairs;
  std::set<Extent> extents;

  void add(const Coverage& more);
};

/// The names of what the interpreter offers, and no passing trial has reached.
struct Unreached {
  Unreached() = default;
  Unreached(const Dialect& dialect, const Coverage& coverage);

  std::vector<std::string> all() const;
  /// For a sentence: the pairs and the extents are counted, with one of each named.
  std::vector<std::string> brief() const;

  std::vector<std::string> features; ///< Features and situations.
  std::vector<std::string> pairs;
  std::vector<std::string> extents;
};

} // namespace luaadv::real
