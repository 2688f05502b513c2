#pragma once

#include "adversary/model/cycles/cycle.hpp"
#include "core/random.hpp"

namespace luaadv::model {

enum class KeyChoice : std::uint8_t { Plain, Shifted };

/// Writes a cycle as programs: loops that build its table, then n turns. Counts do not say where a
/// key's home is, so a program follows the cycle only if its keys happen to suit.
class CycleWriter {
public:
  CycleWriter(const Rules& rules, const Cycle& cycle);

  /// Rounding can keep a cycle that is not proved from being one at a power of two.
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
