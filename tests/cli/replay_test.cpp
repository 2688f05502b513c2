#include "adversary/support/json.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(Replay, JsonHasTheDocumentedFields) {
  const Sandbox sandbox;
  sandbox.write("case.lua", "t = {} t[1] = 1 t[0.5] = 1 t[1/0] = 1 t[1/0] = nil");
  const Json json = sandbox.runTool({"replay", "case.lua", "--json"}).json();
  const std::map<std::string, std::uint64_t> fields = {{"ops", 4},  {"rehashes", 3}, {"nodes", 3},
                                                       {"work", 7}, {"calls", 4},    {"array", 1},
                                                       {"hash", 2}};
  for (const auto& [name, value] : fields) EXPECT_EQ(json[name].count(), value) << name;
  EXPECT_GT(json["probes"].count(), 0);
  EXPECT_EQ(json["events"].text(), Json::parse("[[1,1,0,1],[2,1,1,1],[3,1,2,1]]").text());
  EXPECT_EQ(json["order"].text(), Json::parse("[1,0.5]").text());
}

TEST(Replay, LayoutDrawsTheChains) {
  const Sandbox sandbox;
  sandbox.write("case.lua", "t = {} t[1] = 1 t[2] = 1 t[16] = 1 t[32] = 1 t[48] = 1 t[32] = nil");
  const std::string text =
      sandbox.runTool({"replay", "case.lua", "--layout", "--model", "5.3"}).out;
  EXPECT_PRED2(contains, text, "2 slots; keys: 1..2");
  EXPECT_PRED2(contains, text, "[0] 32 (tombstone) -> [2] 48 -> [3] 16\n");
  EXPECT_PRED2(contains, text, "free nodes: 1\n");
}

TEST(Replay, AllModelsSayWhatIsSlowAndWhatAvoidsIt) {
  const std::string text = unwrapped(
      Sandbox()
          .runTool({"replay", corpusFile("field-full-cache"), "--n", "512", "--model", "all"})
          .out);
  for (const char* part : {"rehashes a full hash part of 512 nodes", "at least 513", " and 513.",
                           "Free of it: paper-fix, 5.5, hardened, amortized"})
    EXPECT_PRED2(contains, text, part);
}

TEST(Replay, GrowthSweepAndKeysHaveJsonAndPlots) {
  const Sandbox sandbox;
  EXPECT_EQ(
      sandbox.runTool({"replay", corpusFile("paper-example-2"), "--growth", "--n", "16", "--json"})
          .json()["growth"]
          .string(),
      "n log n");
  const Json sweep = sandbox
                         .runTool({"replay", corpusFile("field-full-cache"), "--sweep", "200:300",
                                   "--json", "--html", "sweep.html"})
                         .json();
  EXPECT_EQ(sweep["dangerous"].items().back()["worst"].count(), 256);
  EXPECT_PRED2(contains, sandbox.read("sweep.html"), "<polyline");
  sandbox.write("ids.csv", "name,id\na,64\nb,128\nc,192\nd,1000001\n");
  const Json keys =
      sandbox.runTool({"replay", "--keys", "ids.csv", "--column", "id", "--model", "5.3", "--json"})
          .json();
  EXPECT_EQ(keys["chains"]["longest"].count(), 3);
  EXPECT_EQ(keys["chains"]["share_at_home"].number(), 0.5);
}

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
