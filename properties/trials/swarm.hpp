#pragma once

#include "properties/trials/steps.hpp"

namespace luaadv::properties {

/// The few features, keys and values that one trial draws from. A trial that had everything would
/// seldom repeat a key, and its steps would mend each other's damage (Groce and others, "Swarm
/// Testing").
class Swarm {
public:
  /// No loop of its trial takes more than `longest` turns.
  Swarm(const Dialect& dialect, int longest, Random& random);

  bool has(Feature feature) const { return features_.has(feature); }
  bool hasAny(Features features) const { return features_.hasAny(features); }

  int longestLoop() const { return longest_; }
  /// The turns of a loop: mostly few.
  int drawCount(Random& random) const;
  Datum drawKey(Random& random) const;
  Keys drawRun(Random& random) const;
  /// Never nil.
  Datum drawValue(Random& random) const;
  /// At an edge of the integers or of the floats.
  Datum drawOddNumber(Random& random) const { return random.pick(oddNumbers_); }
  step::Route drawRoute(Random& random, Datum key = {}) const;
  step::Pace drawPace(Random& random) const;

private:
  /// Keys that belong together, such as those that collide. A trial uses any part of them.
  using KeyGroup = std::vector<Keys>;

  const Keys& drawSource(Random& random) const;
  int highestTurn(const Keys& source) const;

  Features features_;
  int longest_;
  std::vector<KeyGroup> groups_;
  std::vector<Sort> valueSorts_;
  std::vector<Datum> oddNumbers_;
};

} // namespace luaadv::properties
