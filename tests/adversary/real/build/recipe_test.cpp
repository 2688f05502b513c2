#include "adversary/real/build/recipe.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(Recipes, AreTheTreesOwnNearestToItsTables) {
  const auto recipeOf = [](const std::map<std::string, std::string>& files) {
    Snapshot tree;
    for (const auto& [name, text] : files) tree.files[name].bytes = text;
    const Recipe recipe = recipeFor(tree, {});
    return recipe.folder.string() + ": " + recipe.command.substr(0, recipe.command.find(" -"));
  };
  EXPECT_EQ(
      recipeOf(
          {{"Makefile", ""}, {"3rd/lua/ltable.c", ""}, {"3rd/lua/makefile", "\nPLATS=\nlinux:"}}),
      "3rd/lua: make linux");
  EXPECT_EQ(recipeOf({{"src/Makefile", ""}, {"src/lj_tab.c", ""}}), "src: make");
  EXPECT_EQ(recipeOf({{"CMakeLists.txt", ""}, {"VM/src/ltable.cpp", ""}}), ": cmake");
}

} // namespace
} // namespace luaadv::tests
