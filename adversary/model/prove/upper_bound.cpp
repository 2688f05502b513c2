#include "adversary/model/prove/upper_bound.hpp"

namespace luaadv::model {

UpperBound::UpperBound(const Game& game, const Budget& budget) {
  try {
    Solver solver(budget);
    queries = states_.emplace(game, solver).check(solver);
    linear = linearBound(*states_, solver, queries);
    if (linear)
      growth = Growth{Growth::Order::Linear};
    else if (hasLinearSizes(*states_, solver, queries))
      growth = Growth::power(2);
  } catch (const OutOfTime&) {
    timedOut = true;
  }
  if (!growth) queries.clear();
}

void UpperBound::tryForNLogN(const Budget& budget) try {
  if (growth != Growth::power(2)) return;
  Solver solver(budget);
  if (hasLogarithmicPotential(*states_, solver, queries)) growth = Growth{Growth::Order::NLogN};
} catch (const OutOfTime&) {
  timedOut = true;
}

} // namespace luaadv::model
