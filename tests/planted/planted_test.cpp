#include "core/case/evaluator.hpp"
#include "properties/large_tables.hpp"
#include "properties/suites.hpp"
#include "tests/planted/bugs.hpp"

#include <gtest/gtest.h>

namespace luaadv {
namespace {

struct Plant {
  const char* name;
  Bug bug;
  std::size_t mostOperations;
  Rules rules{};
};

std::optional<PropertyFailure> firstFailure(const Rules& rules) {
  for (const Property& property : properties())
    if (auto failure = checkProperty(property, {.rules = rules}).failure) return failure;
  return std::nullopt;
}

class PlantedBug : public testing::TestWithParam<Plant> {};

TEST_P(PlantedBug, IsCaughtAndShrunkToAFewOperations) {
  const Plant& plant = GetParam();
  activeBug = plant.bug;
  const auto caught = firstFailure(plant.rules);
  ASSERT_TRUE(caught);
  const PropertyFailure failure = caught.value_or(PropertyFailure{});
  std::cout << failure.luaCase;
  EXPECT_LE(failure.operations.size(), plant.mostOperations);
  EXPECT_TRUE(firstFault(plant.rules, failure.operations));

  activeBug = Bug::None;
  EXPECT_FALSE(firstFault(plant.rules, failure.operations));
  EXPECT_EQ(runCase(parseCase(failure.luaCase), plant.rules).table.costs().ops,
            failure.operations.size());
}

INSTANTIATE_TEST_SUITE_P(
    Each, PlantedBug,
    testing::Values(Plant{"PredecessorNotRelinked", Bug::PredecessorNotRelinked, 5},
                    Plant{"CollisionCutsTheChain", Bug::CollisionCutsTheChain, 4},
                    Plant{"DisplacerKeepsTheLink", Bug::DisplacerKeepsTheLink, 6},
                    Plant{"UnlinkDropsTheSuccessor",
                          Bug::UnlinkDropsTheSuccessor,
                          4,
                          {.deletion = Deletion::Unlink}},
                    Plant{"ReuseClearsTheLink", Bug::ReuseClearsTheLink, 5},
                    Plant{"TombstoneStaysOnItsChain",
                          Bug::TombstoneStaysOnItsChain,
                          6,
                          {.reuse = Reuse::Unlink}},
                    Plant{"CursorTakesTombstones", Bug::CursorTakesTombstones, 6},
                    Plant{"RehashSkipsANode", Bug::RehashSkipsANode, 2},
                    Plant{"KeysLostWhenArrayShrinks", Bug::KeysLostWhenArrayShrinks, 6},
                    Plant{"KeysLostWhenArrayGrows", Bug::KeysLostWhenArrayGrows, 4},
                    Plant{"WholeFloatsStayFloats", Bug::WholeFloatsStayFloats, 2}),
    [](const auto& test) { return test.param.name; });

TEST(SlowPlantedWidth, IsCaughtOnlyByATableThatOutgrowsIt) {
  activeBug = Bug::ALinkHasSixteenBits;
  EXPECT_FALSE(largeTableFault({}, {Dimension::StringNodes, 15}, 1, 1));
  const std::string fault =
      largeTableFault({}, {Dimension::StringNodes, 16}, 1, 1).value_or("none");
  EXPECT_NE(fault.find("Falsifiable"), std::string::npos) << fault;
}

TEST(SlowPlantedCopy, PassesWithNoBugSwitchedOn) {
  activeBug = Bug::None;
  EXPECT_FALSE(firstFailure({}));
}

} // namespace
} // namespace luaadv
