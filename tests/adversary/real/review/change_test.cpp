#include "adversary/real/review/change.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/ranges.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(Changes, WithOneCauseAreOneEntryAndTheWorstComesFirst) {
  const auto change = [](const char* name, double ratio, const char* function) {
    return PlacedChange{{.ratio = {ratio}}, {name}, {{.function = function, .share = 1}}};
  };
  const auto grouped = groupedByCause({change("less", 1.2, "f"), change("faster", 0.1, "f"),
                                       change("most", 2, "f"), change("other", 1.5, "g")});
  EXPECT_EQ(mapped(grouped, [](const PlacedChange& one) { return one.subject.name; }),
            (std::vector<std::string>{"most", "other", "faster"}));
  EXPECT_EQ(grouped[0].alike.at(0).first, "less");
}

TEST(Changes, RankByGrowthThenOrdinaryProgramsFirstAndThenByRatio) {
  const auto worse = [](const char* name, double ratio, bool isOrdinary) {
    return PlacedChange{{.effect = Effect::Worse, .ratio = {ratio}},
                        {name},
                        {{.function = name, .share = 1}},
                        {},
                        isOrdinary};
  };
  PlacedChange steep = worse("steep", 1.5, false);
  steep.growth = {{Growth::Order::Linear}, Growth::power(2)};
  const auto ranked = groupedByCause(
      {worse("contrived", 9, false), worse("mild", 1.2, true), steep, worse("plain", 2, true)});
  EXPECT_EQ(mapped(ranked, [](const PlacedChange& one) { return one.subject.name; }),
            (Words{"steep", "plain", "mild", "contrived"}));
}

TEST(Changes, WithAKnownCauseAreStillNewsIfTheyAreLarger) {
  const auto worse = [](double ratio) {
    return PlacedChange{
        {.effect = Effect::Worse, .ratio = {ratio}}, {}, {{.function = "f", .share = 1}}};
  };
  const std::array known = {worse(1.5)};
  EXPECT_TRUE(isNoNews(worse(1.6), known, 0.1));
  EXPECT_FALSE(isNoNews(worse(3), known, 0.1)) << "A trade for the known one must not cover it.";
}

} // namespace
} // namespace luaadv::tests
