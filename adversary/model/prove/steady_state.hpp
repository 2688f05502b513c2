// The worst cost per operation that can be kept up for ever by a table with no array part and a
// bounded hash part. Its states are the size, the live nodes and the tombstones. Boost.Graph's
// maximum cycle ratio finds the costliest cycle among them, Bellman-Ford certifies it in integers,
// and then it is replayed with real keys.
#pragma once

#include "adversary/model/problem/problem.hpp"

namespace luaadv::model {

inline constexpr std::uint32_t kMaxCapacity = 512;

struct SteadyState {
  Rational costPerOperation; ///< No cycle of count tables has more.
  std::size_t states = 0;
  std::size_t cycleLength = 0;
  Sequence operations;   ///< Real keys: the way into the cycle, and some laps of it.
  bool replayed = false; ///< The full table cost exactly as much on them, so the bound is reached.
};

SteadyState steadyState(const Game& game, std::uint32_t capacity);

} // namespace luaadv::model
