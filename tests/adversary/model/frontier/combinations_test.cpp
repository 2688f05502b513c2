#include "adversary/model/frontier/combinations.hpp"
#include "adversary/real/interpreter/probe_sequences.hpp"
#include "adversary/real/interpreter/trace.hpp"
#include "adversary/support/ranges.hpp"
#include "core/models.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace luaadv::tests {
namespace {

std::vector<Rules> usualCandidates() {
  return combinationsOf(modelRules("5.5"), sizingAlternatives());
}

TEST(Combinations, HasEachCombinationOnceAndRefusesWhatItCannotUse) {
  const auto candidates = combinationsOf(
      {}, {parseAlternatives("headroom=0,1/4,0.25"), parseAlternatives("reuse=unlink")});
  EXPECT_EQ(mapped(candidates, describeRules),
            (std::vector<std::string>{"5.4 with reuse=unlink", "paper-fix with reuse=unlink"}));
  for (const char* bad : {"headroom", "headroom=", "headroom=1,,2", "room=1"})
    EXPECT_THROW(combinationsOf({}, {parseAlternatives(bad)}), InputError) << bad;
  std::string seeds = "number-seed=0";
  for (std::size_t seed = 1; seed <= kMostCombinations; ++seed) seeds += "," + std::to_string(seed);
  EXPECT_PRED2(contains, errorOf([&] { combinationsOf({}, {parseAlternatives(seeds)}); }),
               "at most");
}

TEST(Combinations, TheUsualOneHasTheNamedModels) {
  for (const char* model : {"5.5", "hardened", "amortized"})
    EXPECT_EQ(std::ranges::count(usualCandidates(), modelRules(model)), 1) << model;
}

TEST(Combinations, TheSequencesThatIdentifyABuildTellItsRulesApart) {
  const std::vector<Sequence> probes = probeSequences();
  std::map<std::vector<Sizes>, Rules> byRehashes;
  for (const Rules& rules : usualCandidates()) {
    std::vector<Sizes> seen;
    for (const Sequence& probe : probes)
      for (const RehashEvent& event : modelTrace(rules, probe).rehashes)
        seen.push_back(event.after);
    const auto [earlier, isNew] = byRehashes.emplace(seen, rules);
    EXPECT_TRUE(isNew) << describeRules(rules) << " looks like " << describeRules(earlier->second);
  }
}

} // namespace
} // namespace luaadv::tests
