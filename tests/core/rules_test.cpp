#include "core/error.hpp"
#include "core/models.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(Rules, PrintAsTheyAreParsed) {
  for (const Model& model : models()) {
    Rules rules;
    for (const std::string& assignment : ruleDifferences(model.rules, {}))
      applyRule(rules, assignment);
    EXPECT_EQ(describeRules(rules), model.name);
  }
  Rules rules;
  applyRule(rules, "headroom=0.125");
  EXPECT_EQ(describeRules(rules), "5.4 with headroom=1/8");
}

TEST(Rules, BadOnesListTheChoices) {
  Rules rules;
  EXPECT_PRED2(contains, errorOf([&] { applyRule(rules, "room=1"); }), "headroom=F");
  EXPECT_PRED2(contains, errorOf([&] { applyRule(rules, "int-hash=crc"); }), "mod, mask");
  for (const char* bad :
       {"headroom=1/0", "headroom=-1", "headroom", "array-above=1", "hash-floor=x", "read-debt=2",
        "spared-keys=1/2", "spared-keys=10001", "number-seed=-1"})
    EXPECT_THROW(applyRule(rules, bad), InputError) << bad;
}

} // namespace
} // namespace luaadv::tests
