// Runs each property on each model, and on random rules.
#include "core/models.hpp"
#include "properties/suites.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

constexpr const char* kRandomRules = "random rules";

std::vector<std::string> ruleSources() {
  std::vector<std::string> sources = modelNames();
  sources.emplace_back(kRandomRules);
  return sources;
}

class Properties : public testing::TestWithParam<std::tuple<std::string, std::size_t>> {};

TEST_P(Properties, Hold) {
  const auto& [source, index] = GetParam();
  CheckSettings settings{.seed = testSeed(),
                         .sequences = static_cast<int>(setting("LUA_ADVERSARY_TRIALS", 60))};
  if (source == kRandomRules)
    settings.sequences *= 3;
  else
    settings.rules = modelRules(source);
  const Property& property = allProperties()[index];

  PropertyResult result = checkProperty(property, settings);
  if (result.failure) FAIL() << result.failure->luaCase;

  if (property.name == insertOnlyBound().name || property.name == insertOnlyRemarks().name) return;
  for (std::size_t situation = 0; situation < kSituationNames.size(); ++situation)
    EXPECT_GT(result.situations[static_cast<Situation>(situation)], 0)
        << "never reached: " << kSituationNames[situation];
}

INSTANTIATE_TEST_SUITE_P(Each, Properties,
                         testing::Combine(testing::ValuesIn(ruleSources()),
                                          testing::Range<std::size_t>(0, allProperties().size())),
                         [](const auto& test) {
                           return identifier(std::get<0>(test.param) + " " +
                                             allProperties()[std::get<1>(test.param)].name);
                         });

} // namespace
} // namespace luaadv::tests
