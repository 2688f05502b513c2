#include "adversary/real/hunt/blame.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

constexpr std::int64_t kFarStep = std::int64_t{1} << 20;

Program loopOf(std::vector<Action> body) { return {Loop{.body = std::move(body)}}; }

TEST(Causes, FarKeysFillAGapOnlyIfPositiveAndWhereThatWasSeen) {
  const auto causeOfStep = [](std::int64_t step, bool fillsGaps) {
    Abilities abilities;
    abilities.fillsGaps = fillsGaps;
    return signatureOfKeys(loopOf({{.stride = {0, step}}}), KeyStyleSpec::Type::Number, abilities)
        .cause;
  };
  EXPECT_EQ(causeOfStep(kFarStep, true), Cause::GapFill);
  EXPECT_EQ(causeOfStep(-kFarStep, true), Cause::Collisions);
  EXPECT_EQ(causeOfStep(kFarStep, false), Cause::Collisions);
}

TEST(Causes, KeysAreNotBlamedForAStatementThatKeepsRebuildingALargePart) {
  const Interpreter lua("lua5.4", {});
  const auto blamed = [&](std::size_t rebuilds) {
    constexpr std::uint64_t kHashBytes = std::uint64_t{24} * 2048;
    Observation::Statement statement{.seconds = 1, .ownSeconds = 1, .heavyTurns = 100};
    statement.rebuilds.assign(rebuilds, {{.newBytes = kHashBytes}, {.oldBytes = kHashBytes}});
    return diagnose({loopOf({{.stride = {0, -kFarStep}}})},
                    {.n = 1024, .turns = 128, .statements = {statement}}, {lua},
                    KeyStyleSpec::Type::Number)
        .signature.cause;
  };
  EXPECT_EQ(blamed(0), Cause::Collisions);
  EXPECT_EQ(blamed(100), Cause::FullHash);
}

TEST(Causes, OrdinaryKeysStillDeleteWhatAnEarlierTurnInserted) {
  for (const std::int64_t far : {kFarStep << 20, -(kFarStep << 20)}) {
    const auto ordinary = withOrdinaryKeys(
        loopOf({{.offset = {0, far}}, {.offset = {0, far - 3}, .verb = Verb::Delete}}),
        KeyStyleSpec::Type::Number);
    const std::vector<Action> body = ordinary.value_or(loopOf({})).front().body;
    ASSERT_EQ(body.size(), 2);
    EXPECT_EQ(body[0].style, KeyStyle::Scattered);
    EXPECT_EQ(body[1].offset, (body[0].offset + Affine{0, -3}));
  }
  EXPECT_FALSE(withOrdinaryKeys(loopOf({{}}), KeyStyleSpec::Type::Number));
}

} // namespace
} // namespace luaadv::tests
