// A *crossing* is a short trial that aims at one pair of a way into a table and a state (ways.hpp).
#pragma once

#include "properties/trials/state.hpp"

namespace luaadv::properties {

/// Some pairs have far more branches than others, and come more often.
Pair drawPair(Random& random);

/// Makes a new table, brings it into the state of `aim` and a few others, takes the way, and checks
/// all that it may have changed. `state` takes the steps. Now and then it misses its aim.
Steps drawCrossing(Pair aim, const Swarm& swarm, TrialState& state, Random& random);

} // namespace luaadv::properties
