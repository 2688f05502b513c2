#pragma once

#include "adversary/model/encoding/rehash.hpp"
#include "adversary/model/problem/realize.hpp"

namespace luaadv::model {

/// A formula for: can inserts alone take a table through these sizes, one rehash each? It starts
/// from the empty table, or from any table that a rehash has just given the first sizes.
class SubpathFormula {
public:
  SubpathFormula(const Problem& problem, const Scale& scale, std::span<const Sizes> subpath);

  const Script& script() const { return script_; }
  /// Whether each rehash reads the array part, as the cost of a path takes for granted.
  Bool readsEachTime() const { return allOf(reads_); }
  /// For a subpath that starts at the empty table.
  Plan planIn(const Solution& solution) const;

private:
  Scale scale_;
  Script script_;
  std::vector<Counts> counted_; ///< The keys that each rehash counts.
  std::vector<Bool> reads_;
};

} // namespace luaadv::model
