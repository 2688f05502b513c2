#pragma once

#include "adversary/model/problem/problem.hpp"

namespace luaadv::model {

inline constexpr std::uint32_t kMaxCapacity = 512;

/// The most that can be spent per operation for ever, with no array part and a bounded hash part.
struct SteadyState {
  Rational costPerOperation; ///< No cycle of count tables has more.
  std::size_t states = 0;
  std::size_t cycleLength = 0;
  Sequence operations;   ///< Real keys: the way into the cycle, and some laps of it.
  bool replayed = false; ///< The full table cost exactly as much on them, so the bound is reached.
};

SteadyState steadyState(const Game& game, std::uint32_t capacity);

} // namespace luaadv::model
