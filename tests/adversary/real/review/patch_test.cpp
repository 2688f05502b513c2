#include "adversary/real/review/hints.hpp"
#include "adversary/real/review/places.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/ranges.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

Patch patchOf(const std::string& before, const std::string& after) {
  const auto tree = [](const std::string& text) {
    return Snapshot{.files = {{"t.c", {.bytes = text}}}};
  };
  return Patch({tree(before), tree(after)});
}

TEST(Diffs, MakeTheOtherText) {
  const Words choices = {"a;\n", "b;\n", "c;\n"};
  Random random(testSeed());
  for (int trial = 0; trial < 100; ++trial) {
    const auto texts = forBoth([&](Side) {
      Words text(random.below(9));
      for (std::string& line : text) line = random.pick(choices);
      return text;
    });
    const Patch patch = patchOf(joined(texts.base, ""), joined(texts.patched, ""));
    Words made;
    std::size_t next = 0;
    for (const FilePatch& file : patch.files())
      for (const auto& [removed, added] : file.hunks) {
        while (next < removed.begin) made.push_back(texts.base.at(next++));
        for (std::size_t at = added.begin; at < added.end; ++at)
          made.push_back(texts.patched.at(at));
        next = removed.end;
      }
    while (next < texts.base.size()) made.push_back(texts.base[next++]);
    ASSERT_EQ(made, texts.patched);
  }
}

TEST(Patches, HintAtTheNumbersOnTheirLinesAndInTheMacrosThatThoseName) {
  const std::string head = "#define LIMIT (48 * 1000)\n#define OTHER 777\nint f(int n) {\n";
  const Patch patch =
      patchOf(head + "return 0;\n}\n",
              head + "return n > LIMIT || n & 0xFFu || n == (3 << 6) + x99; /* 55 */\n}\n");
  EXPECT_EQ(hintsIn(patch), (std::vector<std::int64_t>{6, 48, 64, 192, 255, 1000, 48'000}));
}

TEST(Patches, LeaveOutCommentsSpacingAndLineEnds) {
  EXPECT_TRUE(patchOf("int f() {\n  return 1; /* a */\n}\n",
                      "/* b\n   c */\r\nint  f() {\r\n\r\n\treturn 1; // d\r\n}\r\n")
                  .files()
                  .empty());
  EXPECT_FALSE(patchOf("char *s = \"a /* b */\";", "char *s = \"a /* c */\";").files().empty());
}

TEST(Patches, TouchTheFunctionsThatUseAChangedMacro) {
  const std::string rest = "#define OUTER INNER\nint f() {\n return OUTER;\n}\nint g() { }\n";
  const Patch patch = patchOf("#define INNER \\\n 1\n" + rest, "#define INNER \\\n 2\n" + rest);
  EXPECT_EQ(patch.sitesOf(Side::Patched, {"t.c", 2}), (std::vector<TreeLine>{{"t.c", 5}}));
  EXPECT_TRUE(patch.touches("t.c", "f"));
  EXPECT_FALSE(patch.touches("t.c", "g"));
}

TEST(Places, FollowLinesThatShiftedAndKeepTheTouchedFunctionAmongTheFirstThree) {
  const std::string rest = "void a() { 1; }\nvoid b() { 2; }\nvoid c() { 3; }\n";
  const Patch patch = patchOf("void cheap() { 4; }\n" + rest, "\nvoid cheap() { 5; }\n" + rest);
  const auto profile = [](std::uint32_t first, const std::vector<std::uint64_t>& counts) {
    CountsByLine lines;
    for (const std::uint64_t count : counts) lines[{"/source/t.c", first++}] = count;
    return lines;
  };
  const CountsByLine before = profile(1, {50, 100, 100, 100});
  const CountsByLine now = profile(2, {40, 200, 700, 400});
  const auto places = placesOf(patch, {&before, &now}, Direction::Up);
  EXPECT_EQ(mapped(places, &CostPlace::text),
            (std::vector<std::string>{"t.c:4 b", "t.c:5 c", "t.c:2 cheap", "t.c:3 a"}));
  EXPECT_EQ(mapped(places, &CostPlace::share), (std::vector<double>{0.6, 0.3, 0, 0.1}));
}

} // namespace
} // namespace luaadv::tests
