#pragma once

#include "adversary/analysis/rehash_summary.hpp"
#include "adversary/model/cycles/turn.hpp"
#include "adversary/programs/program.hpp"

namespace luaadv::model {

/// The others need a part that keeps growing, or keys that collide.
inline constexpr std::array kCausesOfCycles = {Cause::FullHash, Cause::HashResize, Cause::ArrayRead,
                                               Cause::ArrayResize};

/// A turn for every size n. Only the keys at its start depend on n.
struct Cycle {
  std::vector<Share> live;
  std::vector<PlayedMove> moves;
  Cause cause = Cause::FullHash;

  Turn at(std::int64_t n) const;
};

/// What a cycle of size `n` can use. Its array part is empty or has one of three sizes in a row,
/// and its hash part is a few nodes, or one of five sizes in a row. Lower ranges are one band.
Scale scaleOfCycles(const Rules& rules, const Int& n);

/// That some sequences of T operations cost a multiple of T^2, on the counts of keys.
struct CycleProof {
  std::uint64_t operations = 0; ///< In one turn.
  std::size_t rehashes = 0;
  Query query;
  std::int64_t smallestSize = 0; ///< For which the query holds.
};

/// Z3 shows that the turn returns and costs at least n / 2 for every n from some size on. The way
/// into it is replayed on the counts at each such size that Lua allows.
std::optional<CycleProof> proveCycle(const Game& game, const Cycle& cycle, Solver& solver);

} // namespace luaadv::model
