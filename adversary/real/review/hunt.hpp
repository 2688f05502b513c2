// Looks for programs that the patch makes slower or larger, beyond the known cases.
// hunt/steering.hpp finds suspects. One is reported as a few lines of Lua, unless:
// - it adds nothing to a change that is known, and has the same cause;
// - the two sides saw other borders or ended with other tables, and so did different work;
// - it does not hold under six seeds, and by Callgrind's count;
// - it has only moved (neighbourhood.hpp).
#pragma once

#include "adversary/programs/repertoire.hpp"
#include "adversary/real/review/costs.hpp"

namespace luaadv::real {

inline constexpr const char* kHunt = "the hunt";

/// A program as a case, whose own size is a power of two.
struct BredCase {
  NamedCase subject;
  std::int64_t n = 0;
};

struct SteeredHunt {
  std::vector<PlacedChange> findings;
  std::optional<Fault> fault;
  /// They crash the patched build with counters, but not the plain one.
  std::vector<BredCase> crashes;
  std::uint64_t programs = 0; ///< How many were compared.
  std::int64_t largestSize = 0;
  double breedingSeconds = 0;
  KindsTried tried;
  std::size_t moved = 0; ///< Suspects that the base has too, at other sizes or strides.
  /// Suspects that were left when the time was up, or could not be counted.
  std::size_t unexamined = 0;
};

/// What the base can run, with the patch's numbers as hints.
Repertoire repertoireOf(const Instruments& instruments, const Budget& budget);

/// Breeds for as long as `breeding` allows, and then shrinks and confirms every suspect.
SteeredHunt huntBySteering(const Instruments& instruments, const PatchCoverage& coverage,
                           std::span<const PlacedChange> known, const Budget& breeding,
                           const Budget& budget);

} // namespace luaadv::real
