// The hunt's triage on programs that are known to be quadratic inside Lua's C code, which only a
// real clock shows. Each rises a thousandfold, far beyond any noise.
#include "adversary/real/hunt/triage.hpp"
#include "tests/support/builds.hpp"
#include "tests/support/programs.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

/// The cause of the finding that the program becomes, or the test that it fails.
std::string causeOn(const HuntTarget& target, Program program) {
  const Budget budget;
  Triage triage(target, budget);
  const auto lead = triage.convincing({std::move(program), kUnscaled, 8192});
  if (!lead) return "not convincing";
  return triage.confirmed(*lead) ? causeName(lead->blame.signature.cause) : "not confirmed";
}

Build stockBuild(const std::string& command) { return {Interpreter(command, {.seconds = 60})}; }

Program drainByNext() {
  return {nTimes({kSetNegative}), nTimes({statement("t[next(t) or 0] = nil")})};
}

TEST(LiveTriage, TellsTheFamiliesOf54Apart) {
  const HuntTarget target{stockBuild("lua5.4")};
  const Action name{.style = KeyStyle::String};
  const Loop farKey{{0, 1}, {{{0, 0}, {64, 0}}}}; // t[64 * n] = true
  const Action multiple{.stride = {1, -1}};       // t[(n - 1) * i] = true
  const auto deleting = [](Action action) {
    action.verb = Verb::Delete;
    return action;
  };
  EXPECT_EQ(
      causeOn(target, {nTimes({name}), nTimes({deleting(name), {{0, 1}, {1, 0}, name.style}})}),
      "full-hash");
  EXPECT_EQ(
      causeOn(target, {nTimes({kAppend}), farKey, nTimes({kSetNegative, deleting(kSetNegative)})}),
      "array-read");
  EXPECT_EQ(causeOn(target, {nTimes({multiple})}), "collisions");
  EXPECT_EQ(causeOn(target, drainByNext()), "next-scan");
  EXPECT_EQ(causeOn(target, {nTimes({statement("table.insert(t, 1, true)")})}), "shift");
}

TEST(LiveTriage, FindsKeysThatCollideOn53AndNotOn54) {
  EXPECT_EQ(causeOn({stockBuild("lua5.3"), stockBuild("lua5.4")}, {nTimes({{{0, 65536}}})}),
            "collisions");
}

TEST(LiveTriage, NeedsNoLibraryButAClock) {
  const Sandbox sandbox;
  writeBareLua(sandbox, "{clock = os.clock}");
  EXPECT_EQ(causeOn({stockBuild(sandbox / "lua")}, drainByNext()), "next-scan");
}

class TriageOnEachLua : public testing::TestWithParam<std::string> {};

TEST_P(TriageOnEachLua, ConfirmsTheScanOfNext) {
  EXPECT_EQ(causeOn({stockBuild(GetParam())},
                    {nTimes({kAppend}), nTimes({statement("t[next(t) or 0] = nil")})}),
            "next-scan");
}

INSTANTIATE_TEST_SUITE_P(Each, TriageOnEachLua, testing::ValuesIn(interpreters()),
                         [](const auto& test) { return identifier(test.param); });

} // namespace
} // namespace luaadv::tests
