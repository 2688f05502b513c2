#include "adversary/real/profile/saved.hpp"
#include "adversary/support/json.hpp"
#include "core/case/text.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(SavedProfiles, AStoredOneOfFormat1OpensWhole) {
  const auto path = sourcePath("tests/data/profile-v1.json");
  const Json rewritten = Json::parse(SavedProfile::parse(readFile(path), "").text());
  const Json original = Json::parse(readFile(path));
  for (const auto& [name, value] : original.fields())
    if (name != "stamp") {
      EXPECT_EQ(rewritten[name].text(), value.text()) << name;
    }
  EXPECT_PRED2(contains, errorOf([] {
                 SavedProfile::parse(readFile(sourcePath("tests/data/baseline-v1.json")), "");
               }),
               "not a file from profile --save");
}

TEST(SavedProfiles, SitesArePairedByTheirTextAndNotByTheirLines) {
  const SavedSite take{{"a.lua", 4}, "shift", "table.remove(jobs, 1)", "jobs"};
  const SavedSite put{{"a.lua", 9}, "shift", "table.insert(jobs, 1, job)", "jobs"};
  SavedSite moved = put;
  moved.line = take.line;
  const SavedSite other{{"a.lua", 9}, "list-scan", "for i = 1, #jobs do", "jobs"};
  const auto changes = changesBetween({.sites = {take, put}}, {.sites = {moved, other}});
  ASSERT_EQ(changes.size(), 3);
  EXPECT_FALSE(changes[0].after);
  EXPECT_EQ(changes[1].after->line, 4);
  EXPECT_FALSE(changes[2].before);
}

} // namespace
} // namespace luaadv::tests
