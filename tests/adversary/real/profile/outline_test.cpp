#include "adversary/real/profile/loop_purpose.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(Outline, NamesTheFunctionAroundALineWhateverTheSyntax) {
  const Outline outline(
      "local big <const> = 1ULL -- end\nfunction A.b:c() --[[ function ]]\n  local größe = 'end'\n"
      "  M.on['x'].y = function()\n    repeat do end until x\n  end\n  goto done\nend\nreturn");
  EXPECT_EQ(outline.functionAt(1), nullptr);
  EXPECT_EQ(spelled(outline.functionAt(3)->header), "A.b:c");
  EXPECT_EQ(spelled(outline.functionAt(5)->header), "M.on[\"\"].y");
  EXPECT_EQ(spelled(outline.functionAt(7)->header), "A.b:c");
  EXPECT_EQ(outline.loopAt(5)->firstLine, 5);
  EXPECT_EQ(outline.loopAt(7), nullptr);
}

TEST(Outline, SurvivesWhatIsNoLua) {
  for (const char* text : {"", "end end until", "for", "while do", "function", "]] = 1 [[",
                           "x = \"open", "for end", "\\\x01\xff"}) {
    const Outline outline(text);
    EXPECT_TRUE(outline.loops().empty()) << text;
    EXPECT_FALSE(firstStoreIn(outline.tokensOn(1))) << text;
  }
}

TEST(Outline, FindsTheTableThatALineStoresIn) {
  for (const auto& [line, table] : {std::pair{"self.rows[i][#a[j] + 1] = 0", "self.rows[i]"},
                                    {"if a == b then p.x = 1 end", "p"},
                                    {"table.insert(M.list, 1, v)", "M.list"}}) {
    const Outline outline(line);
    EXPECT_EQ(firstStoreIn(outline.tokensOn(1))->table, table);
  }
}

TEST(Outline, TellsWhatALoopIsFor) {
  using enum LoopPurpose;
  for (const auto& [loop, purpose] :
       {std::pair{"for i, v in ipairs(t) do if v.id == id then return i end end", Search},
        {"for _, v in pairs(t) do local ok = test(v) if ok then found = v break end end", Search},
        {"for _, v in pairs(t) do if v.owner == id then out[#out + 1] = v end end", Search},
        {"while t[i] and t[i].due <= due do i = i + 1 end", OrderedSearch},
        {"for i = 1, #t do sum = sum + t[i].weight if sum >= pick then return i end end",
         OrderedSearch},
        {"for k, v in pairs(t) do if not best or v < least then best, least = k, v end end",
         Extreme},
        {"for _, v in ipairs(t) do top = math.max(top, v) end", Extreme},
        {"for _ in pairs(t) do n = n + 1 end", Total},
        {"for k, v in pairs(t) do copy[k] = v end", Copy},
        {"for i = at, #t do t[i] = t[i + 1] end", Shift},
        {"for i = 1, n do t[i] = value end", Work},
        {"for _, e in ipairs(t) do e:update(dt) end", Work},
        {"for _, e in ipairs(t) do if e.kind == 'foe' then e.hp = e.hp - 1 end end", Work},
        {"for j = 1, n do if a[i] == b[j] then c[j] = 1 else c[j] = 0 end end", Work}})
    EXPECT_EQ(purposeOf(Outline(loop).loops().at(0)), purpose) << loop;
}

} // namespace
} // namespace luaadv::tests
