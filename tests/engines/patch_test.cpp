// What `review` makes of sources and of counts, without a build.
#include "adversary/real/measure/callgrind.hpp"
#include "adversary/real/review/neighbourhood.hpp"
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

TEST(CSource, NamesTheFunctionOfEachLineWhateverItsStyle) {
  const auto lines = scanC(R"(struct S { int a; }; /* f() { */
static const int table[] = { SIZE(1), 2 };
API int
first (const char *s) { // }
  return *s == '}' || g("{");
}
namespace n {
DEFINE(second) OTHER(.)
{
#if A
  if (a) {
#else
  if (b) {
#endif
  }
}
__attribute__((cold)) void Type::third() const { }
})");
  EXPECT_EQ(mapped(lines, &CLine::function),
            (std::vector<std::string>{"", "", "first", "first", "first", "first", "", "second",
                                      "second", "second", "second", "second", "second", "second",
                                      "second", "second", "third", ""}));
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

/// Whether a neighbourhood is new when a statement costs each side this much.
bool isNewWhere(const Program& program,
                const std::function<double(Side, const ProgramAtSize&)>& each) {
  const Neighbourhood neighbourhood = neighbourhoodOf({program, 64});
  const auto runs = mapped(neighbourhood.members, [&](const ProgramAtSize& member) {
    return PairedRun{PairedRun::Outcome::Compared, forBoth([&](Side side) {
                       return static_cast<std::uint64_t>(each(side, member) *
                                                         static_cast<double>(member.statements()));
                     })};
  });
  return isNewlySlow(neighbourhood, runs, Measure::Instructions, 0.1);
}

TEST(Neighbourhoods, AreNewUnlessTheBaseIsAsSlowAtAnotherSizeOrStride) {
  const Program plain = {Loop{{1, 0}, {Action{}}}};
  const Program wide = {Loop{{1, 0}, {Action{.stride = {2, -1}}}}};
  const auto cliffAt = [](std::int64_t base, std::int64_t patched) {
    return [=](Side side, const ProgramAtSize& one) {
      return one.n == (side == Side::Base ? base : patched) ? 100 * static_cast<double>(one.n)
                                                            : 100;
    };
  };
  EXPECT_FALSE(isNewWhere(plain, cliffAt(51, 64)));
  EXPECT_TRUE(isNewWhere(plain, cliffAt(0, 64)));
  EXPECT_TRUE(isNewWhere(plain, [](Side side, const ProgramAtSize& one) {
    return (side == Side::Base ? 1 : 1.2) * static_cast<double>(100 + one.n % 64);
  }));
  const auto collidingAt = [](Affine base) {
    return [=](Side side, const ProgramAtSize& one) {
      return one.program[0].body[0].stride == (side == Side::Base ? base : Affine{2, -1}) ? 9e3
                                                                                          : 100;
    };
  };
  EXPECT_FALSE(isNewWhere(wide, collidingAt({1, -1})));
  EXPECT_TRUE(isNewWhere(wide, collidingAt({})));
}

TEST(CallgrindFiles, GiveALibrarysCostToTheLineThatCalledIt) {
  const auto dumps = callgrindDumps(R"(desc: Trigger: --dump-before=asin
ob=(1) /own/lua
fl=(1) /source/t.c
fn=(1) _start
cob=(2) /lib/libc.so
cfi=(2) copy.c
cfn=(2) start
calls=0 0
1 999
fn=(3) f
7 10
cfn=(4) g
calls=1 20
7 5
cob=(2)
cfn=(5) memmove
calls=2 0
8 30
fi=(3) /source/t.h
2 4
ob=(2)
fl=(2)
fn=(5)
40 30
totals: 49
desc: Trigger: Program termination
totals: 3
)",
                                    "/own");
  ASSERT_EQ(dumps.size(), 1);
  EXPECT_EQ(dumps[0].amount, 49);
  EXPECT_EQ(
      dumps[0].profile,
      (CountsByLine{{{"/source/t.c", 7}, 10}, {{"/source/t.c", 8}, 30}, {{"/source/t.h", 2}, 4}}));
}

} // namespace
} // namespace luaadv::tests
