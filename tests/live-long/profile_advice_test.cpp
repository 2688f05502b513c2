// Programs with known answers, live on the interpreters that they were reported on.
#include "adversary/analysis/list_advice.hpp"
#include "adversary/real/profile/diagnosis.hpp"
#include "adversary/support/inputs.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/profile_answers.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(Advice, FitsTheUseOfTheListAndCuresIt) {
  const Sandbox sandbox;
  for (const auto& [name, use] : {std::pair{"queue", ListUse::Queue},
                                  {"stack", ListUse::Stack},
                                  {"newest-first", ListUse::NewestFirst},
                                  {"middle", ListUse::RemovalFromMiddle},
                                  {"search-then-removal", ListUse::SearchThenRemoval},
                                  {"search", ListUse::Search},
                                  {"ordered-search", ListUse::OrderedSearch},
                                  {"extreme", ListUse::Extreme},
                                  {"sorted", ListUse::Sorted},
                                  {"joined", ListUse::Joined},
                                  {"total", ListUse::Total},
                                  {"copy", ListUse::Copy}}) {
    const std::string program = sourcePath("tests/data/advice/" + std::string(name) + ".lua");
    const ProgramDiagnosis slow = liveDiagnosis("lua5.4", {program});
    ASSERT_EQ(slow.verdict(), ProfileVerdict::Slow) << name;
    EXPECT_EQ(slow.sites[0].advice, adviceFor(use)) << name;
    EXPECT_NE(liveDiagnosis("lua5.4", {program, "fixed"}).verdict(), ProfileVerdict::Slow) << name;
    EXPECT_EQ(sandbox.run({"lua5.4", program, "fixed"}).out, sandbox.run({"lua5.4", program}).out)
        << name;
  }
}

TEST(TablesOfOneLineAndName, MakeOneSiteWithTheirSum) {
  const auto sitesOf = [](const std::string& program, Cause cause) {
    auto sites = liveDiagnosis("lua5.4", {sourcePath("tests/data/" + program)}).sites;
    std::erase_if(sites, [&](const Site& site) { return site.cause != cause; });
    return sites;
  };
  const auto logs = sitesOf("programs/six-logs.lua", Cause::Growing);
  ASSERT_EQ(logs.size(), 1);
  EXPECT_GT(logs[0].table.hashKeys, 600'000); // Each has 200,000.
  const auto rooms = sitesOf("advice/emptied.lua", Cause::MemoryKept);
  ASSERT_EQ(rooms.size(), 1);
  EXPECT_GT(rooms[0].table.bytes, 3'000'000); // Each has 1.6 MB.
}

TEST(PeakOfTheHeap, IsSeenThoughEveryTurnIsTraced) {
  const Sandbox sandbox;
  sandbox.write("p.lua", "local header, pages = ('x'):rep(100000), {}\n"
                         "for i = 1, 2000 do pages[i] = header .. i end");
  const ProgramDiagnosis diagnosis = liveDiagnosis("lua5.4", {sandbox / "p.lua"});
  EXPECT_GT(diagnosis.peakBytes, 150'000'000); // It ends with 200 MB.
  EXPECT_NE(diagnosis.verdict(), ProfileVerdict::Slow);
}

TEST(NoAlarm, IsRaisedByLoopsThatLookLikeScansOrByLibraries) {
  for (const char* lua : {"lua5.1", "luajit"}) {
    std::vector<Words> programs = {{"/usr/bin/luacheck", sourcePath("tests/data")}};
    for (const auto& program : casesInFolder(sourcePath("tests/data/lookalikes")))
      programs.push_back({program});
    for (const Words& words : programs) {
      const ProgramDiagnosis diagnosis = liveDiagnosis(lua, words);
      EXPECT_TRUE(words.size() > 1 ? diagnosis.seconds > 0.05 : diagnosis.run.end->succeeded())
          << lua << words[0];
      EXPECT_NE(diagnosis.verdict(), ProfileVerdict::Slow) << lua << words[0];
    }
  }
}

} // namespace
} // namespace luaadv::tests
