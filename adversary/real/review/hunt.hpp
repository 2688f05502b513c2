// Looks for programs that the patch makes slower or larger, beyond the known cases. steering.hpp
// finds suspects. One is reported as a few lines of Lua, unless:
// - it has the cause of a case that is worse already;
// - the two sides saw other borders or ended with other tables, and so did different work;
// - it does not hold under six seeds, and by Callgrind's count;
// - it has only moved (neighbourhood.hpp).
#pragma once

#include "adversary/programs/repertoire.hpp"
#include "adversary/real/review/costs.hpp"

namespace luaadv::real {

struct SteeredHunt {
  std::vector<PlacedChange> findings;
  std::optional<Fault> fault;
  std::uint64_t programs = 0; ///< How many were compared.
  double breedingSeconds = 0;
  KindsTried tried;
  std::size_t moved = 0; ///< Suspects that the base has too, at other sizes or strides.
  /// Suspects that were left when the time was up, or could not be counted.
  std::size_t unexamined = 0;
};

/// Breeds for as long as `breeding` allows, and then shrinks and confirms the suspects. What has
/// the cause of a change that is `known` to be worse is not reported again.
SteeredHunt huntBySteering(const Instruments& instruments, const PatchCoverage& coverage,
                           std::span<const PlacedChange> known, const Budget& breeding,
                           const Budget& budget);

} // namespace luaadv::real
