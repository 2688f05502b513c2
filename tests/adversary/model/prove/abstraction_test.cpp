#include "adversary/model/prove/abstraction.hpp"
#include "core/case/writer.hpp"
#include "properties/counts.hpp"
#include "properties/sequences.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace luaadv::tests {
namespace {

/// Performs operations on the full table, and gives each as values of the abstraction's variables.
class AbstractedTable {
public:
  explicit AbstractedTable(const Rules& rules) : table_(rules) {}

  /// The variables of its step, and the quantities after it.
  std::pair<StepValues, StepValues> step(const Operation& operation) {
    const bool wasLive = !table_.peek(operation.key).isNil();
    const std::uint32_t freeNodes = countsOf(table_).freeNodes();
    StepValues values = quantities();
    const bool rehashed = perform(table_, operation);
    const bool deleted =
        operation.access == Access::Write && operation.value.isNil() && (wasLive || rehashed);
    const Rehash& rehash = table_.lastRehash();
    deletes_ = (rehashed && rehash.arrayRead ? 0 : deletes_) + (deleted ? 1 : 0);
    taken_ = rehashed ? 0 : taken_ + (countsOf(table_).freeNodes() < freeNodes ? 1 : 0);
    std::ranges::copy(
        std::array{rehash.after.array, rehash.after.hash, rehash.hashKeys, rehash.debt},
        values.begin() + kQuantities);
    return {values, quantities()};
  }

  const Costs& costs() const { return table_.costs(); }

private:
  StepValues quantities() const {
    const CountTable counts = countsOf(table_);
    return {counts.sizes.array,
            counts.sizes.hash,
            static_cast<std::int64_t>(table_.liveKeys()) - counts.liveNodes,
            counts.liveNodes,
            counts.tombstones,
            deletes_,
            taken_,
            counts.debt,
            static_cast<std::int64_t>(table_.costs().ops)};
  }

  Table table_;
  std::int64_t deletes_ = 0;
  std::int64_t taken_ = 0;
};

Trend trendOf(std::int64_t before, std::int64_t after) {
  if (before == after) return Trend::Same;
  return before < after ? Trend::Grows : Trend::Shrinks;
}

bool isStep(const AbstractStep& step, const StepValues& values, const StepValues& after) {
  for (std::size_t at = 0; at < kQuantities; ++at)
    if (step.after.quantities[at].at(values) != after[at]) return false;
  return step.trends == std::array{trendOf(values[0], after[0]), trendOf(values[1], after[1])} &&
         std::ranges::all_of(step.conditions,
                             [&](const Linear& condition) { return condition.at(values) >= 0; });
}

TEST(Abstraction, HasEveryStepOfTheFullTable) {
  Random random(testSeed());
  for (std::uint64_t trial = 0; trial < 4 * setting("LUA_ADVERSARY_TRIALS", 60); ++trial) {
    const Game game{trial % 2 == 0 ? random.pick(models()).rules : randomRules(random),
                    trial % 5 == 0 ? Space::Insert : Space::Churn,
                    random.chance(0.7) ? Cost::Work : Cost::Nodes};
    const std::vector<AbstractStep> steps = abstractSteps(game);
    const Sequence operations = randomSequence(
        random, {.length = 250, .deletes = game.space == Space::Churn, .reads = true});
    AbstractedTable table(game.rules);
    for (const Operation& operation : operations) {
      const std::uint64_t before = table.costs()[game.cost];
      const auto seen = table.step(operation);
      const auto fits = [&](const AbstractStep& step) {
        return std::cmp_equal(step.cost.at(seen.first), table.costs()[game.cost] - before) &&
               isStep(step, seen.first, seen.second);
      };
      ASSERT_TRUE(std::ranges::any_of(steps, fits))
          << describeGame(game) << "\n"
          << writeCase(std::span(operations).first(table.costs().ops));
    }
  }
}

} // namespace
} // namespace luaadv::tests
