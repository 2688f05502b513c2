#include "adversary/model/encoding/move.hpp"

namespace luaadv::model {

Bool Moment::operator==(const Moment& other) const {
  std::vector<Bool> same = {shape == other.shape, usedNodes == other.usedNodes, debt == other.debt};
  for (std::size_t band = 0; band < live.size(); ++band)
    same.push_back(live[band] == other.live[band]);
  return allOf(same);
}

Move Move::some(Script& script, const Scale& scale, const std::string& name) {
  const bool tombstones = scale.rules.deletion == Deletion::Tombstone;
  const Move move{scale.someCounts(script, name + "_inserts"),
                  scale.someCounts(script, name + "_deletes"),
                  tombstones ? script.declare<Int>(name + "_wasted") : 0,
                  script.choice(name + "_new_key", scale.bands.size()),
                  scale.rules.nilLeavesTombstone() ? script.declare<Bool>(name + "_nil") : false,
                  scale.someShape(script, name)};
  script.require(move.wasted >= 0);
  return move;
}

Move Move::of(const Scale& scale, const PlayedMove& played) {
  Move move{.wasted = played.wasted,
            .newKeyIsNil = played.newKeyIsNil,
            .after = scale.shape(played.after)};
  for (std::size_t band = 0; band < scale.bands.size(); ++band) {
    move.inserted.emplace_back(std::max<std::int64_t>(played.gained[band], 0));
    move.deleted.emplace_back(std::max<std::int64_t>(-played.gained[band], 0));
    move.newKey.emplace_back(band == played.newKey);
  }
  return move;
}

PlayedMove Move::in(const Solution& solution) const {
  PlayedMove played{
      {}, solution[wasted], solution.chosen(newKey), solution[newKeyIsNil], after.in(solution)};
  for (std::size_t band = 0; band < inserted.size(); ++band) {
    const std::int64_t in = solution[inserted[band]];
    const std::int64_t out = solution[deleted[band]];
    played.gained.push_back(in - out);
    played.wasted += std::min(in, out); // Such a pair does nothing else.
  }
  return played;
}

MoveTerms encodeMove(Script& script, const Scale& scale, const Moment& before, const Move& move) {
  const Rules& rules = scale.rules;
  const Shape& shape = before.shape;
  Counts present;
  Counts counted;
  Counts live;
  std::vector<Bool> rulesOfPlay;
  for (std::size_t band = 0; band < scale.bands.size(); ++band) {
    const Bool& isNew = move.newKey[band];
    present.push_back(
        script.define("present", before.live[band] + move.inserted[band] - move.deleted[band]));
    counted.push_back(script.define("counted", present[band] + onlyIf(isNew, 1)));
    live.push_back(script.define("live", counted[band] - onlyIf(isNew && move.newKeyIsNil, 1)));
    rulesOfPlay.push_back(present[band] >= 0 && implies(isNew, !shape.covers[band]));
  }

  // The new key finds no free node, and a live key in its home. Inserts beyond the free nodes take
  // tombstones.
  const Int liveNodes = script.define("live_nodes", shape.beyondArray(present));
  const Int nodesTaken = before.usedNodes + shape.beyondArray(move.inserted) + move.wasted;
  const Bool full = rules.deletion == Deletion::Unlink
                        ? liveNodes == shape.hash
                        : liveNodes <= shape.hash && nodesTaken >= shape.hash &&
                              (liveNodes > 0 || shape.hashIs[0]);
  const RehashTerms rehash = encodeRehash(
      script, scale, shape, counted,
      rules.deletion == Deletion::Tombstone && liveNodes < shape.hash, before.debt, move.after);

  const Int deletes = sumOf(move.deleted) + onlyIf(!rules.nilLeavesTombstone(), move.wasted);
  return {rehash,
          {move.after, live, rehash.hashKeys, rehash.debt},
          sumOf(move.inserted) + move.wasted + deletes + 1,
          deletes,
          onlyIf(rules.deletion == Deletion::Tombstone, nodesTaken - shape.hash),
          allOf(rulesOfPlay) && scale.offers(counted) && full && rehash.holds};
}

Int MoveTerms::cost(Cost cost) const {
  return rehash.cost(cost) + onlyIf(cost == Cost::Calls, operations - deletes);
}

Goal goalOf(const Scale& scale, const PlayedMove& move, std::vector<std::int64_t>& live) {
  for (std::size_t band = 0; band < live.size(); ++band) live[band] += move.gained[band];
  const Goal goal{scale.census(live),
                  {move.newKeyIsNil ? Change::InsertTombstone : Change::Insert,
                   scale.rangeOfBand(move.newKey), 1}};
  if (!move.newKeyIsNil) ++live[move.newKey];
  return goal;
}

/// Free nodes are taken while there is no tombstone, since then any key will do.
std::optional<Plan> playTowards(const Rules& rules, CountTable& table, const Goal& goal) {
  CountTable played = table;
  Costs costs;
  Plan plan;
  const auto play = [&](Change change, Range range, std::int64_t count) {
    if (count <= 0) return;
    plan.push_back({change, range, static_cast<std::uint32_t>(count)});
    played.apply(rules, plan.back(), costs);
  };
  const auto missing = [&](Range range) {
    return std::int64_t{goal.present[range]} - played.live[range];
  };
  const auto fillFreeRoom = [&] {
    for (Range range = 0; range <= kNoRange; ++range)
      play(Change::Insert, range,
           played.inArray(rules, range)
               ? missing(range)
               : std::min<std::int64_t>(missing(range), played.freeNodes()));
  };
  const bool tombstones = rules.deletion == Deletion::Tombstone;
  if (tombstones) {
    fillFreeRoom();
    play(rules.nilInsert ? Change::InsertTombstone : Change::Insert, kNoRange, played.freeNodes());
  }
  for (Range range = 0; range <= kNoRange; ++range) play(Change::Delete, range, -missing(range));
  fillFreeRoom();
  for (Range range = 0; range <= kNoRange; ++range)
    play(Change::InsertOnTomb, range, std::min<std::int64_t>(missing(range), played.tombstones));

  if (played.live != goal.present || played.freeNodes() > 0 ||
      played.inArray(rules, goal.last.range) ||
      !played.allows(rules, goal.last.change, goal.last.range))
    return std::nullopt;
  play(goal.last.change, goal.last.range, 1);
  table = played;
  return plan;
}

} // namespace luaadv::model
