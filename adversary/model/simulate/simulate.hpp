// `simulate`: the paper's two random models.
#pragma once

#include "adversary/layers.hpp"
#include "adversary/support/budget.hpp"
#include "core/table.hpp"

#include <map>

namespace luaadv::model {

/// Means over the runs that finished.
struct Simulation {
  /// The state after a share of the operations.
  struct Checkpoint {
    double operations = 0;
    double rehashes = 0;
    double arrayKeys = 0;
  };

  std::uint64_t runs = 0;
  std::map<std::uint32_t, double> rehashesBySize; ///< By the size of the new hash part.
  std::array<double, kCostNames.size()> costs{};
  std::vector<Checkpoint> timeline;
  /// The share of the operations done when the array part first held a hundredth of all keys.
  double arrayInUseAt = 0;

  double mean(Cost cost) const { return costs[static_cast<std::size_t>(cost)]; }
};

/// The paper's model: insert a new key with probability `p`, else delete a uniformly chosen one.
/// The keys hash uniformly and never enter the array part.
Simulation simulateChurn(const Rules& rules, double p, std::uint64_t operations, std::uint64_t runs,
                         const Budget& budget);

/// Inserts 1..n in a uniformly random order.
Simulation simulatePermutations(const Rules& rules, std::uint32_t n, std::uint64_t runs,
                                const Budget& budget);

} // namespace luaadv::model
