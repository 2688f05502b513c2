#include "adversary/present/folding.hpp"
#include "adversary/present/markdown.hpp"
#include "adversary/present/text.hpp"
#include "adversary/support/format.hpp"
#include "core/case/evaluator.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

Grid sampleGrid() {
  using enum Column::Need;
  return {{"name", "verdict", {"useful count", Useful}, {"detail", Detail}},
          {{"first-of-two", "slow, cut short", "1,000", "22"}, {"second", "fine", "7", "333"}}};
}

TEST(Grids, FoldTitlesThenDropColumnsThenStackRows) {
  EXPECT_EQ(gridText(sampleGrid(), {60}),
            "  name          verdict          useful count  detail\n"
            "  first-of-two  slow, cut short         1,000      22\n"
            "  second        fine                        7     333\n");
  EXPECT_EQ(gridText(sampleGrid(), {47}), "                                 useful\n"
                                          "  name          verdict           count  detail\n"
                                          "  first-of-two  slow, cut short   1,000      22\n"
                                          "  second        fine                  7     333\n");
  EXPECT_PRED2(contains, gridText(sampleGrid(), {46}), "(No room for detail;");
  EXPECT_PRED2(contains, gridText(sampleGrid(), {30}),
               "name: second\n  verdict: fine\n  useful count: 7\n");
}

TEST(Grids, InAFileLoseNoColumn) {
  const std::string text = gridText(sampleGrid(), {.columns = 46, .isFile = true});
  EXPECT_PRED2(contains, text, "\n\n  name          detail\n  first-of-two      22\n");
  EXPECT_FALSE(contains(text, "No room"));
}

TEST(Markdown, KeepsTextAsText) {
  Document document{"a <b> & luaH_get _c_ *d* @e"};
  document.add(Grid{{"x"}, {{"f|g"}}});
  document.add(Listing{"```"});
  EXPECT_TRUE(
      markdownText(document).starts_with("### a \\<b\\> \\& luaH_get \\_c\\_ \\*d\\* \\@e\n\n| x "
                                         "|\n|---|\n| f\\|g |\n\n````\n```\n````\n"))
      << markdownText(document);
}

TEST(Grids, FitEveryWidthAndCutNoVerdict) {
  for (std::size_t columns = 26; columns < 70; ++columns) {
    const std::string text = gridText(sampleGrid(), {columns});
    EXPECT_LE(widestLine(text), columns) << text;
    EXPECT_PRED2(contains, text, "slow, cut short");
  }
}

TEST(Folding, KeepsWordsAndFormulasWhole) {
  EXPECT_EQ(foldedProse("grows as n log n at n = 8 in a/very/long/path", 12),
            (Lines{"grows as", "n log n at", "n = 8 in", "a/very/long/path"}));
}

TEST(Folding, CountsColumnsAndNotBytes) {
  EXPECT_EQ(columnsOf("Martínez"), 8);
  EXPECT_EQ(columnsOf("表e\xCC\x81"), 3);
}

TEST(Folding, LeavesLuaThatDoesTheSame) {
  const std::string line =
      R"(for i = 1, 9 do t["a; \" b, c" .. i] = true; t[-i] = nil; t[20 + i] = true end)";
  const Table whole = runCase(parseCase("t = {} " + line), {}).table;
  for (std::size_t width = 20; width < line.size(); ++width) {
    const std::string folded =
        joined(foldedCode("-- a comment that is longer than some widths", width), "\n") +
        "\nt = {}\n" + joined(foldedCode(line, width), "\n");
    EXPECT_LE(widestLine(folded), width) << folded;
    EXPECT_EQ(runCase(parseCase(folded), {}).table.keys(), whole.keys()) << folded;
  }
}

TEST(Printable, DisarmsEveryControlCharacter) {
  EXPECT_EQ(printable("\33[2J\xC2\x9B\x9B\xC2\xA3"), "?[2J??\xC2\xA3");
}

} // namespace
} // namespace luaadv::tests
