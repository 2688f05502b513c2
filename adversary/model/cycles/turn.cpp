#include "adversary/model/cycles/turn.hpp"

#include <numeric>

namespace luaadv::model {
namespace {

/// The goal of each move, and the table that it leaves.
std::vector<std::pair<Goal, CountTable>> stationsOf(const Scale& scale, const Turn& turn) {
  std::vector<std::pair<Goal, CountTable>> stations;
  std::vector<std::int64_t> live = turn.live;
  for (const PlayedMove& move : turn.moves) {
    const Goal goal = goalOf(scale, move, live);
    const Shape shape = scale.shape(move.after);
    const auto inArray = static_cast<std::ptrdiff_t>(move.after.bandsInArray);
    stations.emplace_back(
        goal, CountTable{scale.census(live),
                         {static_cast<std::uint32_t>(*shape.array.value()),
                          static_cast<std::uint32_t>(*shape.hash.value())},
                         static_cast<std::uint32_t>(
                             std::accumulate(live.begin() + inArray, live.end(), std::int64_t{0})),
                         move.newKeyIsNil && move.newKey >= move.after.bandsInArray ? 1U : 0U});
  }
  CountTable before = stations.back().second;
  before.debt =
      debtOfRead(scale.rules, stations[(2 * stations.size() - 2) % stations.size()].second.sizes,
                 before.sizes);
  for (auto& [goal, table] : stations) {
    table.debt =
        planRehash(scale.rules, before.sizes, goal.present, goal.last.range, false, before.debt)
            .debt;
    before = table;
  }
  return stations;
}

/// Once round, from just after the move `last`.
std::optional<Plan> planFrom(const Rules& rules,
                             const std::vector<std::pair<Goal, CountTable>>& stations,
                             std::size_t last) {
  Plan plan;
  CountTable table = stations[last].second;
  for (std::size_t ahead = 1; ahead <= stations.size(); ++ahead) {
    const auto& [goal, expected] = stations[(last + ahead) % stations.size()];
    const auto move = playTowards(rules, table, goal);
    if (!move || table != expected) return std::nullopt;
    plan.insert(plan.end(), move->begin(), move->end());
  }
  return plan;
}

} // namespace

TurnTerms::TurnTerms(Script& script, const Scale& scale, Counts keys, std::vector<Move> chosen)
    : live(std::move(keys)), moves(std::move(chosen)) {
  const Move& last = moves.back();
  Counts counted = live;
  for (std::size_t band = 0; band < live.size(); ++band)
    counted[band] = counted[band] + onlyIf(last.newKey[band] && last.newKeyIsNil, 1);
  const Moment start{
      last.after, live, script.define("used_nodes", last.after.beyondArray(counted)),
      script.define(
          "debt",
          debtOfRead(scale.rules, moves[(2 * moves.size() - 2) % moves.size()].after, last.after))};
  std::vector<Bool> each;
  for (const Move& move : moves) {
    steps.push_back(encodeMove(script, scale, steps.empty() ? start : steps.back().after, move));
    each.push_back(steps.back().possible);
  }
  returns = allOf(each) && steps.back().after == start;
}

TurnTerms TurnTerms::some(Script& script, const Scale& scale, std::size_t length) {
  std::vector<Move> moves;
  moves.reserve(length);
  while (moves.size() < length)
    moves.push_back(Move::some(script, scale, "move" + std::to_string(moves.size())));
  TurnTerms turn(script, scale, scale.someCounts(script, "keys"), std::move(moves));
  script.require(turn.returns);
  // An array part that is never read could be of any size, whether or not there is a way to it.
  Bool read = false;
  for (const MoveTerms& step : turn.steps) read = read || step.rehash.read;
  script.require(read || turn.moves[0].after.array == 0);
  for (std::size_t band = 0; band < scale.bands.size(); ++band)
    for (const Move& move : turn.moves) // A new key needs a range.
      script.require(implies(move.newKey[band], scale.bands[band].kind != Band::Kind::Blurred));
  return turn;
}

Int TurnTerms::operations() const {
  Int total = 0;
  for (const MoveTerms& step : steps) total = total + step.operations;
  return total;
}

Int TurnTerms::cost(Cost cost) const {
  Int total = 0;
  for (const MoveTerms& step : steps) total = total + step.cost(cost);
  return total;
}

Turn TurnTerms::in(const Solution& solution) const {
  Turn turn{valuesOf(live, solution), {}};
  for (const Move& move : moves) turn.moves.push_back(move.in(solution));
  return turn;
}

std::optional<Plan> planOfTurn(const Scale& scale, const Turn& turn) {
  return planFrom(scale.rules, stationsOf(scale, turn), turn.moves.size() - 1);
}

std::optional<Lasso> lassoOf(const Scale& scale, const Turn& turn) {
  const auto stations = stationsOf(scale, turn);
  std::optional<Lasso> shortest;
  for (std::size_t first = 0; first < stations.size(); ++first) {
    Plan wayIn;
    CountTable table;
    Costs costs;
    for (Range range = 0; range <= kNoRange; ++range)
      if (const std::uint32_t keys = stations[first].first.present[range]; keys > 0)
        table.apply(scale.rules, wayIn.emplace_back(Change::Insert, range, keys), costs);
    for (std::size_t at = first; at < first + 2 * stations.size(); ++at) {
      const auto& [goal, expected] = stations[at % stations.size()];
      const auto move = playTowards(scale.rules, table, goal);
      if (!move) continue; // The array part may have made this move already.
      wayIn.insert(wayIn.end(), move->begin(), move->end());
      if (table != expected) continue;
      const auto round = planFrom(scale.rules, stations, at % stations.size());
      if (!round) throw std::logic_error("the encoding of a move disagrees with the table");
      if (!shortest || lengthOf(wayIn) < lengthOf(shortest->wayIn)) shortest = {wayIn, *round};
      break;
    }
  }
  return shortest;
}

} // namespace luaadv::model
