#include "adversary/model/encoding/move.hpp"
#include "core/case/writer.hpp"
#include "properties/counts.hpp"
#include "properties/sequences.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

/// A scale of everything has a band for each range, and then one for the other keys.
Counts countsIn(const Scale& scale, const Census& census) {
  Counts counts;
  for (std::size_t band = 0; band < scale.bands.size(); ++band)
    counts.emplace_back(census[scale.rangeOfBand(band)]);
  return counts;
}

/// Calls `visit` with the counts before each rehash of a generated sequence, and its cause.
void forEachRehash(
    const std::function<void(const Table&, const CountTable&, const Operation&)>& visit) {
  Random random(testSeed());
  for (std::uint64_t trial = 0; trial < setting("LUA_ADVERSARY_TRIALS", 60); ++trial) {
    Table table(trial % 2 == 0 ? random.pick(models()).rules : randomRules(random));
    const Sequence operations = randomSequence(random, {.length = 150});
    for (const Operation& operation : operations) {
      const CountTable before = countsOf(table);
      if (perform(table, operation)) visit(table, before, operation);
      ASSERT_FALSE(testing::Test::HasFailure())
          << describeRules(table.rules()) << "\n"
          << writeCase(std::span(operations).first(table.costs().ops));
    }
  }
}

TEST(RehashEncoding, AllowsWhatTheFullTableDoesAndNothingElse) {
  Solver solver({});
  forEachRehash([&](const Table& table, const CountTable& before, const Operation& operation) {
    const Rules& rules = table.rules();
    const Rehash& real = table.lastRehash();
    const Scale scale = Scale::ofEverything({{rules}, 1});
    Census counted = before.live;
    ++counted[rangeOf(rules, normalKey(rules, operation.key))];
    Script script;
    const Shape after = scale.someShape(script, "after");
    const RehashTerms rehash =
        encodeRehash(script, scale, scale.shape(before.sizes), countsIn(scale, counted),
                     before.tombstones > 0, before.debt, after);
    script.require(rehash.holds);
    Bool asReal = after.array == real.after.array && after.hash == real.after.hash &&
                  iff(rehash.read, real.arrayRead) && rehash.hashKeys == real.hashKeys &&
                  rehash.debt == real.debt;
    for (const Cost cost : {Cost::Rehashes, Cost::Nodes, Cost::Work, Cost::Calls})
      asReal = asReal && rehash.cost(cost) == costOf(real, cost);
    Solver::Session session(solver, script);
    EXPECT_TRUE(session.solve(asReal));
    EXPECT_FALSE(session.solve(!asReal));
  });
}

/// With numbers for all that it takes, the encoding needs no solver.
TEST(MoveEncoding, HasEveryWayFromOneRehashOfTheFullTableToTheNext) {
  CountTable last;
  std::uint64_t lastOp = 0;
  forEachRehash([&](const Table& table, const CountTable& before, const Operation& operation) {
    const Rules& rules = table.rules();
    if (table.costs().rehashes == 1) std::tie(last, lastOp) = std::pair{CountTable{}, 0};
    const Scale scale = Scale::ofEverything({{rules}, 1});
    const Range newKey = rangeOf(rules, normalKey(rules, operation.key));
    Move move{.newKeyIsNil = operation.value.isNil(), .after = scale.shape(table.sizes())};
    for (std::size_t band = 0; band < scale.bands.size(); ++band) {
      const Range range = scale.rangeOfBand(band);
      const std::int64_t gained = std::int64_t{before.live[range]} - last.live[range];
      move.inserted.emplace_back(std::max<std::int64_t>(gained, 0));
      move.deleted.emplace_back(std::max<std::int64_t>(-gained, 0));
      move.newKey.emplace_back(range == newKey);
    }
    const Moment from{scale.shape(last.sizes), countsIn(scale, last.live),
                      last.liveNodes + last.tombstones, last.debt};
    if (rules.deletion == Deletion::Tombstone)
      move.wasted = std::max<std::int64_t>(0, last.freeNodes() -
                                                  *from.shape.beyondArray(move.inserted).value());
    Script names;
    const MoveTerms terms = encodeMove(names, scale, from, move);
    EXPECT_EQ(terms.possible.value(), 1);
    EXPECT_EQ(terms.after.debt.value(), table.lastRehash().debt);
    EXPECT_LE(terms.operations.value(), table.costs().ops - lastOp);

    const Change change = operation.value.isNil() ? Change::InsertTombstone : Change::Insert;
    const auto plan = playTowards(rules, last, {before.live, {change, newKey, 1}});
    ASSERT_TRUE(plan);
    EXPECT_EQ(terms.operations.value(), lengthOf(*plan));
    EXPECT_EQ(last, countsOf(table));
    lastOp = table.costs().ops;
  });
}

} // namespace
} // namespace luaadv::tests
