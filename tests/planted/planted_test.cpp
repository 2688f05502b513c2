#include "core/case/evaluator.hpp"
#include "properties/suites.hpp"
#include "properties/trials/large_tables.hpp"
#include "tests/planted/bugs.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

struct Plant {
  const char* name;
  Bug bug;
  Property (*caughtBy)();
  std::size_t mostOperations;
  Rules rules{};
};

class PlantedBug : public testing::TestWithParam<Plant> {};

TEST_P(PlantedBug, IsCaughtAndShrunkToAFewOperations) {
  const Plant& plant = GetParam();
  const Property property = plant.caughtBy();
  activeBug = plant.bug;
  const auto failure = checkProperty(property, {.rules = plant.rules}).failure;
  ASSERT_TRUE(failure);
  std::cout << failure->luaCase;
  EXPECT_LE(failure->operations.size(), plant.mostOperations);
  EXPECT_TRUE(faultOf(property, plant.rules, failure->operations));

  activeBug = Bug::None;
  EXPECT_FALSE(faultOf(property, plant.rules, failure->operations));
  EXPECT_EQ(runCase(parseCase(failure->luaCase), plant.rules).table.costs().ops,
            failure->operations.size());
}

// clang-format off
#define BUG(name) #name, Bug::name
const std::array kPlants = {
    Plant{BUG(PredecessorNotRelinked), chainIntegrity, 5},
    Plant{BUG(CollisionCutsTheChain), chainIntegrity, 4},
    Plant{BUG(DisplacerKeepsTheLink), chainIntegrity, 6},
    Plant{BUG(UnlinkDropsTheSuccessor), mapEquivalence, 4, {.deletion = Deletion::Unlink}},
    Plant{BUG(ReuseClearsTheLink), chainIntegrity, 5},
    Plant{BUG(TombstoneStaysOnItsChain), chainIntegrity, 6, {.reuse = Reuse::Unlink}},
    Plant{BUG(CursorTakesTombstones), countEquivalence, 6},
    Plant{BUG(RehashSkipsANode), mapEquivalence, 2},
    Plant{BUG(KeysLostWhenArrayShrinks), mapEquivalence, 6},
    Plant{BUG(KeysLostWhenArrayGrows), mapEquivalence, 4},
    Plant{BUG(WholeFloatsStayFloats), mapEquivalence, 2},
    Plant{BUG(RehashComesEarly), sizeInvariants, 4},
    Plant{BUG(RehashComesEarly), insertOnlyRemarks, 4},
    Plant{BUG(RehashComesEarly), insertOnlyBound, 30}};
// clang-format on

INSTANTIATE_TEST_SUITE_P(Each, PlantedBug, testing::ValuesIn(kPlants), [](const auto& test) {
  return test.param.name + ("_" + std::to_string(test.index));
});

TEST(PlantedWidth, IsCaughtOnlyByATableThatOutgrowsIt) {
  activeBug = Bug::ALinkHasSixteenBits;
  EXPECT_FALSE(largeTableFault({}, {Dimension::StringNodes, 15}, 1, 1));
  const std::string fault =
      largeTableFault({}, {Dimension::StringNodes, 16}, 1, 1).value_or("none");
  EXPECT_NE(fault.find("Falsifiable"), std::string::npos) << fault;
}

TEST(PlantedCopy, PassesWithNoBugSwitchedOn) {
  activeBug = Bug::None;
  for (const Property& property : allProperties())
    EXPECT_FALSE(checkProperty(property, {.rules = Rules()}).failure) << property.name;
}

} // namespace
} // namespace luaadv::tests
