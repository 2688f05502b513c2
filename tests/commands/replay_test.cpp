// What `replay` must not clear.
#include "adversary/real/interpreter/trace.hpp"
#include "adversary/real/interpreter/traits.hpp"
#include "core/models.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace luaadv::tests {
namespace {

std::string mechanismIn(const Json& replay) {
  return replay["slow"].isNull() ? "fine" : replay["slow"]["mechanism"].string();
}

TEST(Strings, LongKeysThatDifferInTheMiddleCollideWhereBytesAreSkipped) {
  const Sandbox sandbox;
  std::string keys;
  for (int id = 10000; id < 12000; ++id)
    keys += std::string(100, 'a') + std::to_string(id) + std::string(100, 'z') + "\n";
  sandbox.write("keys.txt", keys);
  const auto on = [&](const char* model) {
    return sandbox.runTool({"replay", "--keys", "keys.txt", "--model", model, "--json"}).json();
  };
  for (const char* model : {"5.1", "5.2", "5.3", "5.4.1"}) {
    const Json replay = on(model);
    EXPECT_EQ(replay["chains"]["longest"].count(), 2000) << model;
    EXPECT_PRED2(contains, replay["slow"]["remedy"].string(), "under 32 bytes");
  }
  for (const char* model : {"5.4.2", "5.4", "5.5", "luajit"})
    EXPECT_EQ(mechanismIn(on(model)), "fine") << model;
}

TEST(Strings, LuaJit20SkipsOtherBytes) {
  const Sandbox sandbox;
  sandbox.write("keys.lua",
                "local t = {}\nfor i = 1000, 1999 do t['user' .. i .. ('z'):rep(60)] = 1 end");
  for (const auto& [model, cause] : {std::pair{"luajit2.0", "collisions"}, {"luajit", "fine"}})
    EXPECT_EQ(
        mechanismIn(sandbox.runTool({"replay", "keys.lua", "--model", model, "--json"}).json()),
        cause);
}

TEST(Strings, MatchLua51SlotForSlot) {
  const Rules& rules = modelRules("5.1");
  StringPool strings(testSeed(), rules.stringHash);
  Random random(testSeed());
  std::vector<Sequence> sequences(setting("LUA_ADVERSARY_SEQUENCES", 500) / 5);
  for (Sequence& operations : sequences)
    while (operations.size() < 200) {
      if (!operations.empty() && random.chance(0.3)) {
        operations.push_back({random.pick(operations).key, Value::nil()});
        continue;
      }
      std::string text(random.below(random.chance(0.5) ? 8 : 200), 'a');
      for (int changes = 0; changes < 3 && !text.empty(); ++changes)
        text[random.below(text.size())] = static_cast<char>(random.below(256));
      operations.push_back({strings.intern(text), kTrue});
    }
  const std::vector<Trace> real =
      realTraces(Interpreter("lua5.1", {.seconds = 600}), sequences, strings);
  for (std::size_t at = 0; at < sequences.size(); ++at) {
    const Trace model = modelTrace(rules, sequences[at]);
    ASSERT_EQ(model.order, real[at].order);
    ASSERT_TRUE(model.rehashes == real[at].rehashes);
  }
}

TEST(Strings, EachInterpreterShowsTheHashAndTheLanguageOfItsModel) {
  for (const char* name : {"lua5.1", "lua5.2", "lua5.3", "lua5.4", "luajit"}) {
    Rules unknown = modelRules(name);
    unknown.stringHash = StringHash::SampledIfLong;
    unknown.language = Language::Lua55;
    EXPECT_EQ(describeRules(withTraitsOf(Interpreter(name, {}), unknown)),
              describeRules(modelRules(name)));
  }
}

TEST(SlowStrings, HuntFindsKeysThatCollideOnlyWhereBytesAreSkipped) {
  for (const std::string model : {"5.1", "5.3", "5.4"}) {
    const Sandbox sandbox;
    const Json report =
        sandbox.runTool({"hunt", "--model", model, "--cost", "probes", "--evals", "2000", "--json"})
            .json();
    const bool found = std::ranges::any_of(report["findings"].items(), [&](const Json& finding) {
      return finding["mechanism"].string() == "collisions" && finding["growth"].string() == "n^2" &&
             contains(sandbox.read(finding["file"].string()), ":rep(");
    });
    EXPECT_EQ(found, model != "5.4") << model;
  }
}

TEST(Replay, ASquareOfCheapOperationsIsSlow) {
  const Sandbox sandbox;
  const std::string file = sourcePath("tests/data/programs/shift-by-hand.lua");
  EXPECT_EQ(mechanismIn(sandbox.runTool({"replay", file, "--n", "256", "--json"}).json()),
            "many-operations");
  const Words growth = {"replay", file, "--growth", "--n", "1"};
  EXPECT_PRED2(contains, unwrapped(sandbox.runTool(growth).out), "grows as quadratic (n^2)");
  EXPECT_EQ(sandbox.runTool({"replay", file, "--sweep", "64:128", "--json"})
                .json()["ops_growth"]
                .string(),
            "n^2");
  sandbox.write("many.lua", "local n = tonumber((...)) or 100\nlocal t = {}\nfor _ = 1, 99 do for "
                            "i = 1, n do t[i] = i end end");
  EXPECT_EQ(mechanismIn(sandbox.runTool({"replay", "many.lua", "--json"}).json()), "fine");
}

TEST(Replay, ASplicedChainIsNotBlamedOnCollidingHomes) {
  const auto on = [](const char* name, const char* model) {
    return mechanismIn(
        Sandbox().runTool({"replay", name, "--model", model, "--n", "512", "--json"}).json());
  };
  for (const char* model : {"5.4", "5.5", "hardened"}) {
    EXPECT_EQ(on("found-spliced-chain", model), "spliced-chain") << model;
    EXPECT_EQ(on("found-modulus-collisions", model), "collisions") << model;
  }
}

TEST(Replay, SaysWhatItTookFromAFileWithATitle) {
  const Sandbox sandbox;
  std::string file = "Report\nid,name\n";
  for (int at = 1; at <= 300; ++at) file += std::to_string(65536 * at + 7) + ",x\n";
  sandbox.write("ids.csv", file);
  const Json json =
      sandbox.runTool({"replay", "--keys", "ids.csv", "--column", "1", "--model", "5.3", "--json"})
          .json();
  EXPECT_EQ(json["chains"]["longest"].count(), 300);
  EXPECT_EQ(json["header"].string(), "id");
  EXPECT_EQ(json["header_line"].count(), 2);
  EXPECT_EQ(json["skipped_rows"].count(), 1);
  EXPECT_EQ(json["separator"].string(), ",");
}

TEST(Replay, SendsOrdinaryLuaToProfileAndCheck) {
  const Ended ended =
      Sandbox().runTool({"replay", sourcePath("tests/data/programs/task-queue.lua")});
  EXPECT_EQ(ended.status, 2);
  EXPECT_PRED2(contains, ended.err, "`profile ");
  EXPECT_PRED2(contains, ended.err, "`check`");
}

TEST(Replay, SaysWhereAVersionLacksAnOperator) {
  const Sandbox sandbox;
  sandbox.write("bits.lua", "local t = {}\nt[1 << 4] = true");
  const Json json = sandbox.runTool({"replay", "bits.lua", "--model", "all", "--json"}).json();
  EXPECT_EQ(json["borrowed_operators"].items().size(), 3);
}

} // namespace
} // namespace luaadv::tests
