#pragma once

#include <cstdint>
#include <stdexcept>

namespace luaadv {

/// Plant.cmake says where each one goes.
enum class Bug : std::uint8_t {
  None,
  PredecessorNotRelinked,
  CollisionCutsTheChain,
  DisplacerKeepsTheLink,
  UnlinkDropsTheSuccessor,
  ReuseClearsTheLink,
  TombstoneStaysOnItsChain,
  CursorTakesTombstones,
  RehashSkipsANode,
  KeysLostWhenArrayShrinks,
  KeysLostWhenArrayGrows,
  WholeFloatsStayFloats,
  RehashComesEarly,
  ALinkHasSixteenBits,
};

inline Bug activeBug = Bug::None;

inline bool planted(Bug bug) { return bug == activeBug; }

/// A bug can close a chain into a ring in the middle of a rehash, before any check sees it.
inline void countProbe(std::uint64_t& probes) {
  if (++probes > 1'000'000) throw std::logic_error("an operation does not end");
}

} // namespace luaadv
