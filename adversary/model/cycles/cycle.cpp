#include "adversary/model/cycles/cycle.hpp"

#include "adversary/model/cycles/tuning.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/ranges.hpp"
#include "core/names.hpp"

namespace luaadv::model {
namespace {

/// The turn fails, or costs too little, at some size from `from` on.
Script failsAtSomeSize(const Game& game, const Cycle& cycle, std::int64_t from) {
  Script script;
  const auto n = script.declare<Int>("n");
  script.require(n >= from);
  const Scale scale = scaleOfCycles(game.rules, n);
  Counts live;
  for (const Share& keys : cycle.live)
    live.push_back(
        script.define("keys", floorDiv(keys.whole.perN * n + keys.whole.plus, keys.divisor)));
  const auto moves =
      mapped(cycle.moves, [&](const PlayedMove& move) { return Move::of(scale, move); });
  const TurnTerms turn(script, scale, live, moves);
  script.require(!(turn.returns && 2 * turn.cost(game.cost) >= n));
  return script;
}

/// The operations in a turn, if the way in works at each size from `from` on that has room for all
/// the bands and parts, and takes no more than a multiple of that size.
std::optional<std::uint64_t> enteredAtEachSize(const Rules& rules, const Cycle& cycle,
                                               std::int64_t from) {
  const Scale unit = scaleOfCycles(rules, 1);
  const std::int64_t lastKey = *unit.bands[kFarBand].lastKey.value();
  std::optional<std::uint64_t> operations;
  for (std::int64_t n = from; n * lastKey <= std::int64_t{1} << std::min(rules.arrayBits, 30U);
       n *= 2) {
    const auto lasso = lassoOf(scaleOfCycles(rules, n), cycle.at(n));
    if (!lasso || std::cmp_greater(lengthOf(lasso->wayIn), n * lastKey)) return std::nullopt;
    operations = lengthOf(lasso->turn);
  }
  return operations;
}

} // namespace

Turn Cycle::at(std::int64_t n) const {
  Turn turn{{}, moves};
  for (const Share& keys : live) turn.live.push_back(keys.at(n));
  return turn;
}

Scale scaleOfCycles(const Rules& rules, const Int& n) {
  const auto [fill, of] = rules.arrayFill;
  std::int64_t last = 1; // In multiples of n, of which the smallest array part needs about one.
  while (2 * last * fill < of) last *= 2;
  Scale scale{rules, {}, hashSizesUpTo(rules, kLargestSmallHash)};
  scale.bands.push_back({Band::Kind::Blurred, last * n, last * n + (1 - firstIndex(rules))});
  for (std::size_t size = 0; size < kArraySizes; ++size, last *= 2)
    scale.bands.push_back({Band::Kind::Sizing, 2 * last * n, last * n});
  // So far out that full bands below it do not justify it. It is a band like any other.
  std::int64_t far = last;
  while (far * fill < last * of) far *= 2;
  scale.bands.push_back({Band::Kind::Sizing, 2 * far * n, far * n});
  scale.bands.push_back({Band::Kind::Outside});
  for (int size = 0; size < kLargeHashSizes; ++size)
    scale.hashSizes.push_back((std::int64_t{1} << size) * n);
  return scale;
}

std::optional<CycleProof> proveCycle(const Game& game, const Cycle& cycle, Solver& solver) {
  for (const std::int64_t from : kSizesToProveFrom) {
    const Script failure = failsAtSomeSize(game, cycle, from);
    if (solver.satisfiable(failure)) continue;
    const auto operations = enteredAtEachSize(game.rules, cycle, from);
    if (!operations) continue;
    Query query(
        "cycle-" + causeName(cycle.cause),
        "For every n from " + grouped(from) + " on, these " + std::to_string(*operations) +
            " operations return to the table that they start from, and cost n / 2 or more.");
    query.add(failure);
    return CycleProof{*operations, cycle.moves.size(), query, from};
  }
  return std::nullopt;
}

} // namespace luaadv::model
