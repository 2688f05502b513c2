// Is anything new slow?
#pragma once

#include "adversary/programs/repertoire.hpp"
#include "adversary/real/review/costs.hpp"

namespace luaadv::real {

struct SteeredHunt {
  std::vector<PlacedChange> findings;
  std::optional<Fault> fault;
  std::uint64_t programs = 0; ///< That were compared.
  double breedingSeconds = 0;
  KindsTried tried;
  std::size_t moved = 0;      ///< Suspects that the base has too, at other sizes or strides.
  std::size_t unexamined = 0; ///< When the time was up, or since they could not be counted.
};

/// Breeds for as long as `breeding` allows, and then shrinks and confirms the suspects. What has
/// the cause of a change that is `known` to be worse is not reported again.
SteeredHunt huntBySteering(const Instruments& instruments, const PatchCoverage& coverage,
                           std::span<const PlacedChange> known, const Budget& breeding,
                           const Budget& budget);

} // namespace luaadv::real
