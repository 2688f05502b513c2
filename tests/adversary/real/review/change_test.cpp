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

} // namespace
} // namespace luaadv::tests
