// A program under `profile` behaves as it does alone, and its report comes however it ends.
#include "adversary/real/process/executor.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/json.hpp"
#include "tests/support/builds.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/lua_repeating.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

#include <csignal>

namespace luaadv::tests {
namespace {

/// Shifts on its third line for a tenth of a second or two.
const std::string kStall = "local list = {}\nfor i = 1, 5000 do list[i] = i end\n" +
                           luaRepeating("table.insert(list, 1, 0); list[#list] = nil", 0.1) + "\n";

/// A run that has to get a verdict lasts this long. A host may pause its virtual machine for a
/// tenth of a second, which is unwatched time.
constexpr double kClearSeconds = 0.4;

void expectStall(const Json& report) {
  ASSERT_TRUE(report["slow"].truth()) << report.text();
  EXPECT_EQ(report["sites"].items()[0]["line"].count(), 3);
  EXPECT_EQ(report["sites"].items()[0]["cause"].string(), "shift");
}

std::string moduleFolder() {
  return std::filesystem::path(Sandbox::tool({})[0]).parent_path() / "share/lua/5.4";
}

class Profiled : public testing::TestWithParam<std::string> {
protected:
  Words command() const {
    return Sandbox::tool({"profile", "--lua", GetParam(), "--json", "p.lua"});
  }
  Ended profile(const std::string& text) const {
    sandbox.write("p.lua", text);
    return sandbox.run(command());
  }
  Sandbox sandbox;
};

TEST_P(Profiled, SeesWhatItSeesAlone) {
  sandbox.write("p.lua", R"lua(
    print(#arg, arg[0], arg[-2], ...)
    print(io.read("*a"), os.getenv("LUA_INIT"), fromInit)
    print(pcall(coroutine.resume, 7))
    print(pcall(coroutine.wrap(function() error("inside") end)))
    print(select(2, coroutine.resume(coroutine.create(function() return debug.traceback() end))))
    local hooks = 0
  )lua" + luaRepeating("hooks = hooks + (debug.gethook() and 1 or 0)", kClearSeconds) +
                             " print(hooks)");
  const std::string start = "echo typed | LUA_INIT='fromInit = 1' ";
  const Ended alone = sandbox.runShell(start + GetParam() + " p.lua 'a b' --json");
  const Ended profiled = sandbox.runShell(start + "lua-adversary profile --json --lua " +
                                          GetParam() + " p.lua -- 'a b' --json");
  ASSERT_EQ(alone.status, 0) << alone.err;
  EXPECT_EQ(profiled.err, alone.out);
  EXPECT_FALSE(profiled.json()["slow"].truth());
}

TEST_P(Profiled, TheReportComesAfterAnErrorAnExitOrACrash) {
  for (const auto& [ending, field, value] : {std::tuple{"error('broken')", "status", 1},
                                             {"os.exit(3)", "status", 3},
                                             {"raise('KILL')", "signal", SIGKILL}}) {
    const Ended ended = profile(kStall + std::string(kDefineRaise) + ending);
    EXPECT_EQ(ended.status, 1) << ending;
    expectStall(ended.json());
    EXPECT_EQ(ended.json()[field].count(), value);
  }
}

TEST_P(Profiled, TheReportComesAfterCtrlC) {
  sandbox.write("p.lua", kStall + std::string("io.open('ready', 'w'):close()\nwhile true do "
                                              "table.insert(list, 1, 0); list[#list] = nil end"));
  sandbox.makePipe("ready");
  const pid_t child = sandbox.start(command());
  sandbox.read("ready");
  kill(child, SIGINT);
  const Ended ended = sandbox.finish(child);
  EXPECT_EQ(ended.status, 130);
  EXPECT_TRUE(ended.json()["stopped"].truth());
  EXPECT_TRUE(ended.json()["slow"].truth());
}

TEST_P(Profiled, ItsOwnHookStaysAndNothingIsCleared) {
  const Ended ended = profile(
      "if jit then jit.off() end\nlocal calls = 0\ndebug.sethook(function() calls = calls + 1 end, "
      "'', 1000)\n" +
      kStall + "local before = calls\nfor _ = 1, 5000 do end\nassert(calls > before)");
  EXPECT_EQ(ended.status, 2);
  EXPECT_EQ(ended.json()["status"].count(), 0);
  EXPECT_EQ(ended.json()["verdict"].string(), "unwatched");
}

TEST_P(Profiled, AHostStartsAndStopsIt) {
  sandbox.write("stall.lua", kStall);
  sandbox.write("host.lua", R"lua(
    package.path = ... .. "/?.lua"
    local profile = require("lua-adversary.profile")
    assert(select(2, profile.stop()) == "no profile was started")
    profile.start()
    assert(not pcall(profile.start))
    dofile("stall.lua")
    assert(profile.stop({ html = "page.html" }):find("Slow: stall.lua:3", 1, true))
    coroutine.wrap(function() profile.start() end)()
    collectgarbage()
    dofile("stall.lua")
    io.write(assert(profile.stop({ json = true })))
    profile.start())lua");
  const Ended ended = sandbox.run({GetParam(), "host.lua", moduleFolder()});
  ASSERT_EQ(ended.status, 0) << ended.err;
  expectStall(ended.json());
  EXPECT_PRED2(contains, sandbox.read("page.html"), "table.insert(list, 1, 0)");
}

TEST_P(Profiled, AHostGatesSavesAndCompares) {
  sandbox.write("stall.lua", kStall);
  sandbox.write("cured.lua", luaRepeating("", kClearSeconds));
  sandbox.write("host.lua", R"lua(
    package.path = ... .. "/?.lua"
    local profile = require("lua-adversary.profile")
    profile.start()
    dofile("stall.lua")
    local report, passed = profile.stop({ fail_on = "slow", save = "before.json", folded = "stacks.txt" })
    assert(report:find("Slow") and passed == false)
    profile.start()
    dofile("cured.lua")
    report, passed = profile.stop({ fail_on = "slow", max_pause = 5000, baseline = "before.json", json = true })
    assert(passed == true, passed)
    io.write(report))lua");
  const Ended ended = sandbox.run({GetParam(), "host.lua", moduleFolder()});
  ASSERT_EQ(ended.status, 0) << ended.err;
  EXPECT_EQ(ended.json()["baseline"]["sites"].items().at(0)["change"].string(), "gone");
  EXPECT_PRED2(contains, sandbox.read("stacks.txt"),
               "host.lua:5;dofile;stall.lua:3;table.insert;[shift] ");
}

INSTANTIATE_TEST_SUITE_P(Each, Profiled,
                         testing::Values("lua5.1", "lua5.2", "lua5.3", "lua5.4", "luajit"),
                         [](const auto& test) { return identifier(test.param); });

TEST(ProfiledHost, Neovim) {
  if (!findOnPath("nvim")) GTEST_SKIP() << "nvim is not installed";
  const Sandbox sandbox;
  sandbox.write("stall.lua", kStall);
  sandbox.write("host.lua", R"lua(
    local profile = require("lua-adversary.profile")
    profile.start()
    vim.schedule(function() dofile("stall.lua") end)
    vim.schedule(function() io.stdout:write(profile.stop({ json = true })); vim.cmd("quit") end))lua");
  expectStall(
      sandbox
          .run({"env", "LUA_PATH=" + moduleFolder() + "/?.lua", "HOME=" + (sandbox / "").string(),
                "timeout", "60", "nvim", "--clean", "--headless", "-c", "luafile host.lua"})
          .json());
}

TEST(ProfiledProgram, ThePageShowsTheHotLineInItsSourceAsText) {
  const Sandbox sandbox;
  sandbox.write("<b>&.lua", kStall + std::string("-- <script>\n"));
  ASSERT_EQ(sandbox.runTool({"profile", "<b>&.lua", "--html", "page.html"}).status, 0);
  const std::string page = sandbox.read("page.html");
  EXPECT_PRED2(contains, page,
               R"(<div class="bad"><span class="number">3</span><code>do local turns, long = 1,)");
  EXPECT_PRED2(contains, page, "if os.clock() &#62; stop");
  EXPECT_PRED2(contains, page, "-- &#60;script&#62;");
  EXPECT_FALSE(contains(page, "<b>"));
  EXPECT_FALSE(contains(page, "`"));
  EXPECT_PRED2(contains, page, "shift in <code>list</code>");
  EXPECT_PRED2(contains, page, R"(<span class="kind" style="--hue:4" title="[shift], )");
  EXPECT_PRED2(contains, page, "Memory over the run");
}

TEST(ProfiledProgram, ABaselineIsMatchedAfterAnEditAndSlowFailsTheGate) {
  const Sandbox sandbox;
  sandbox.write("p.lua", kStall);
  EXPECT_EQ(
      sandbox.runTool({"profile", "p.lua", "--save", "before.json", "--fail-on", "slow"}).status,
      1);
  sandbox.write("p.lua",
                "-- Two new lines,\n-- and a new name.\n" + replaced(kStall, "stop", "last"));
  const Ended ended = sandbox.runTool(
      {"profile", "p.lua", "--baseline", "before.json", "--save", "after.json", "--json"});
  EXPECT_EQ(ended.status, 0) << ended.err;
  const Json change = ended.json()["baseline"]["sites"].items().at(0);
  EXPECT_EQ(change["before"]["line"].count(), 3);
  EXPECT_EQ(change["after"]["line"].count(), 5);
}

TEST(ProfiledProgram, ARunThatMayHaveMissedASiteDoesNotCallItGone) {
  const Sandbox sandbox;
  sandbox.write("p.lua", kStall);
  ASSERT_EQ(sandbox.runTool({"profile", "p.lua", "--save", "before.json"}).status, 0);
  const auto changeWith = [&](const std::string& program, const std::string& seconds = "60") {
    sandbox.write("p.lua", program);
    const Json json =
        sandbox
            .runTool({"profile", "p.lua", "--baseline", "before.json", "--time", seconds, "--json"})
            .json();
    return json["baseline"]["sites"].items().at(0)["change"].string();
  };
  EXPECT_EQ(changeWith("error('a slip')\n" + kStall), "unclear");
  EXPECT_EQ(changeWith("debug.sethook(function() end, '', 1e6)\n" + kStall), "unclear");
  EXPECT_EQ(changeWith("while true do end\n" + kStall, "0.3"), "unclear");
  EXPECT_EQ(changeWith("local cured = true"), "gone");
}

/// With its signals blocked it gets no ticks, as it may on a busy machine.
TEST(ProfiledProgram, AStallThatNoTickFellInIsNotPutOnTheLinesAfterIt) {
  const Sandbox sandbox;
  sandbox.write("stall.lua", replaced(kStall, "{}", "..."));
  sandbox.write("p.lua", R"lua(
    local ffi = require("ffi")
    ffi.cdef("int sigprocmask(int how, const void* set, void* before);")
    local all, block, unblock = string.rep("\255", 128), 0, 1
    local stall = loadfile("stall.lua")
    local list = require("table.new")(8192, 0) -- A rehash would open a window.
    ffi.C.sigprocmask(block, all, nil)
    stall(list)
    ffi.C.sigprocmask(unblock, all, nil)
  )lua" + luaRepeating("", 0.02));
  const Ended ended = sandbox.runTool({"profile", "--lua", "luajit -joff", "p.lua"});
  EXPECT_EQ(ended.status, 2) << ended.out;
  EXPECT_PRED2(contains, unwrapped(ended.out), "of the time no samples came");

  sandbox.write("host.lua", R"lua(
    package.path = ... .. "/?.lua"
    local profile = require("lua-adversary.profile")
    profile.start()
    dofile("p.lua")
    print(profile.stop({ fail_on = "slow" })))lua");
  EXPECT_PRED2(contains, sandbox.run({"luajit", "-joff", "host.lua", moduleFolder()}).out,
               "no verdict, since too much of the run could not be watched");
}

TEST(ProfiledProgram, APauseOverItsLimitFails) {
  const Sandbox sandbox;
  sandbox.write("p.lua", "local text = ('a'):rep(9000)\nlocal found = text:find('a*b')\n");
  const Ended over = sandbox.runTool({"profile", "p.lua", "--max-pause", "10"});
  EXPECT_EQ(over.status, 1);
  EXPECT_PRED2(contains, unwrapped(over.out), "at p.lua:2, in `string.find` is over --max-pause");
  EXPECT_EQ(sandbox.runTool({"profile", "p.lua", "--max-pause", "100000"}).status, 0);
}

TEST(ProfiledProgram, AGateHasNoVerdictOnWhatWasNotRunOrNotWatched) {
  const Sandbox sandbox;
  sandbox.write("endless.lua", "while true do end");
  sandbox.write("waits.lua", "io.open('never')");
  sandbox.makePipe("never");
  sandbox.write("hooked.lua", luaRepeating("", 0.2) + " debug.sethook(function() end, '', 1e9) " +
                                  luaRepeating("", 0.025) + " debug.sethook()");
  for (const auto& [words, why] :
       {std::pair{Words{"endless.lua", "--fail-on", "slow", "--time", "0.2"}, "cut short"},
        {{"waits.lua", "--max-pause", "16", "--time", "0.2"}, "cut short"},
        {{"hooked.lua", "--max-pause", "16"}, "a longer pause may lie in"}}) {
    Words command = {"profile", "--json"};
    command.insert(command.end(), words.begin(), words.end());
    const Ended ended = sandbox.runTool(command);
    EXPECT_EQ(ended.status, 2) << words[0];
    EXPECT_PRED2(contains, ended.json()["open"].text(), why);
  }
  EXPECT_EQ(sandbox.runTool({"profile", "waits.lua", "--time", "0.2"}).status, 0);
}

TEST(ProfiledProgram, OnlyARunThatWentWellReplacesASavedProfile) {
  const Sandbox sandbox;
  sandbox.write("p.lua", "local quick = true");
  ASSERT_EQ(sandbox.runTool({"profile", "p.lua", "--save", "good.json"}).status, 0);
  const std::string saved = sandbox.read("good.json");
  for (const auto& [program, flags] : {std::pair<std::string, std::string>{"error('no')", ""},
                                       {"while true do end", "--time 0.2"},
                                       {kStall, "--fail-on slow"},
                                       {kStall, "--baseline ./good.json"}}) {
    sandbox.write("p.lua", program);
    EXPECT_NE(sandbox.runShell("lua-adversary profile p.lua --save good.json " + flags).status, 0);
    EXPECT_EQ(sandbox.read("good.json"), saved) << flags;
  }
  sandbox.write("p.lua", "local quicker = true");
  EXPECT_EQ(
      sandbox.runShell("lua-adversary profile p.lua --save good.json --baseline good.json").status,
      0);
}

TEST(ProfiledProgram, ItsOwnExitStatusIsNoRunCutShort) {
  const Sandbox sandbox;
  sandbox.write("p.lua", luaRepeating("", 0.05) + " os.exit(1)");
  const std::string report = unwrapped(sandbox.runTool({"profile", "p.lua"}).out);
  EXPECT_PRED2(contains, report, "exited with status 1.");
  EXPECT_FALSE(contains(report, "the first") || contains(report, "until then")) << report;
}

TEST(ProfiledProgram, TimeStopsItOnLuaJitToo) {
  const Sandbox sandbox;
  sandbox.write("p.lua",
                kStall + std::string("while true do pcall(function() while true do "
                                     "table.insert(list, 1, 0); list[#list] = nil end end) end"));
  const Ended ended = sandbox.runTool({"profile", "--lua", "luajit", "--time", "1", "p.lua"});
  EXPECT_EQ(ended.status, 0);
  EXPECT_PRED2(contains, unwrapped(ended.out), "was stopped");
  EXPECT_PRED2(contains, unwrapped(ended.out), "Slow: p.lua:4");
}

TEST(ProfiledProgram, WhatCannotBeProfiledIsRefusedWithItsCause) {
  const Sandbox sandbox;
  sandbox.write("p.lua", "");
  sandbox.writeScript("deaf", "for last; do :; done; exec lua5.4 -E \"$last\"");
  sandbox.writeScript("narrow", "exec lua5.4 -E -e 'math.maxinteger = 0x7fffffff' \"$@\"");
  for (const auto& [words, cause] :
       {std::pair{Words{"profile"}, "takes one program"},
        {{"profile", "absent.lua"}, "absent"},
        {{"profile", "p.lua", "--lua", "true"}, "as a Lua interpreter"},
        {{"profile", "p.lua", "--lua", "./deaf"}, "cannot profile on"},
        {{"profile", "p.lua", "--lua", "./narrow"}, ": its numbers are not the usual ones"},
        {{"profile", "p.lua", "--fail-on", "fast"}, "--fail-on takes slow"},
        {{"profile", "p.lua", "--baseline", "p.lua"}, "as a saved profile"},
        {{"profile", "--from-host"}, "holds no recording"}}) {
    const Ended ended = sandbox.runTool(words);
    EXPECT_EQ(ended.status, 2) << cause;
    EXPECT_PRED2(contains, ended.err, cause);
  }
  EXPECT_EQ(sandbox.runTool({"profile", "p.lua", "--lua", "lua5.4 -E"}).status, 0);
}

} // namespace
} // namespace luaadv::tests
