// A *cycle* is a few operations that return a table of size n to where it started, at a cost in
// proportion to n. Going round it n times is quadratic. One trip round it at one size is a *turn*.
#pragma once

#include "adversary/analysis/rehash_summary.hpp"
#include "adversary/model/cycles/turn.hpp"
#include "adversary/programs/program.hpp"

namespace luaadv::model {

/// The causes that a cycle can have. The others need a part that keeps growing, or keys that
/// collide.
inline constexpr std::array kCausesOfCycles = {Cause::FullHash, Cause::HashResize, Cause::ArrayRead,
                                               Cause::ArrayResize};

/// A turn for every size n. Only the keys at its start depend on n.
struct Cycle {
  std::vector<Share> live;
  std::vector<PlayedMove> moves;
  Cause cause = Cause::FullHash;

  Turn at(std::int64_t n) const;
};

/// The sizes that a cycle of size `n` may use. Its array part is empty or has one of three sizes in
/// a row. Its hash part has a few nodes, or one of five sizes in a row. The ranges below those are
/// counted as one band.
Scale scaleOfCycles(const Rules& rules, const Int& n);

/// A proof, on the counts of keys, that some sequences of T operations cost a multiple of T^2.
struct CycleProof {
  std::uint64_t operations = 0; ///< In one turn.
  std::size_t rehashes = 0;
  Query query;
  std::int64_t smallestSize = 0; ///< For which the query holds.
};

/// Z3 shows that for every n from some size on, the turn returns to its start and costs at least n
/// / 2. The operations that build that table are replayed on the counts, at each such size that Lua
/// allows.
std::optional<CycleProof> proveCycle(const Game& game, const Cycle& cycle, Solver& solver);

} // namespace luaadv::model
