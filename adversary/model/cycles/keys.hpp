// Turns a cycle, which only counts keys, into a Lua program with real keys.
#pragma once

#include "adversary/model/cycles/cycle.hpp"
#include "core/random.hpp"

namespace luaadv::model {

enum class KeyChoice : std::uint8_t { Plain, Shifted };

/// A program has loops that build the cycle's table, and then n turns. Counts do not say where a
/// key's home is, so a program follows the cycle only if its keys happen to suit, and the caller
/// tries many.
class CycleWriter {
public:
  CycleWriter(const Rules& rules, const Cycle& cycle);

  /// False if rounding breaks the cycle at a power of two, as it may for one that is not proved.
  bool hasTurn() const { return !steps_.empty(); }
  /// With a random start in the turn, and random keys.
  Program someProgram(KeyChoice choice, Random& random) const;

  /// One operation of the turn.
  struct Step {
    std::size_t band = 0;
    Change change = Change::Insert;
  };

private:
  std::vector<Share> live_;
  std::vector<Step> steps_;
  Scale unit_; ///< At n = 1.
};

} // namespace luaadv::model
