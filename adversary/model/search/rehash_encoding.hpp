#pragma once

#include "adversary/model/search/realize.hpp"

#include <span>

namespace luaadv {

/// The sizes after each rehash of a sequence of inserts. They decide every cost but `probes`.
using SizePath = std::vector<Sizes>;

/// Can inserts alone take a table through these sizes, one rehash each? The formula has one step
/// for each rehash, over the counts of keys in each range. The first sizes are those of the empty
/// table, or else of any table that has them.
class RehashEncoding {
public:
  RehashEncoding(const Problem& problem, std::span<const Sizes> path);

  const Script& script() const { return script_; }
  const std::vector<std::string>& variables() const { return variables_; }
  /// For a path that starts at the empty table.
  Plan decode(const Solution& solution) const;

private:
  /// The table just after a rehash.
  struct Counts {
    Range stage = 0; ///< The ranges in the array part.
    Formula inArray;
    Formula taken;               ///< Moved into the array by this rehash, the new key included.
    std::vector<Formula> inHash; ///< By range from `stage` on, then the fillers.
  };

  Formula variable(const std::string& name);
  std::int64_t capacityOf(Range from, Range to) const;
  Counts declareCounts(Sizes sizes);
  void requireRehash(const Counts& before, const Counts& after, Sizes from, Sizes to);

  const Problem& problem_;
  KeySupply supply_;
  Script script_;
  std::vector<std::string> variables_;
  std::vector<Counts> steps_;
};

} // namespace luaadv
