// What `review` builds has to be what the user's own build would make. The trees here are a few
// lines of C that print a number.
#include "adversary/real/interpreter/elf.hpp"
#include "adversary/real/process/helper.hpp"
#include "adversary/real/review/changed_parts.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace luaadv::tests {
namespace {

constexpr const char* kPrintsK = "#include <stdio.h>\nint main(void) {\n  printf(\"%d\", K);\n}\n";
constexpr const char* kGit = "git -c user.name=test -c user.email=test@example.invalid ";

class ToyTree : public testing::Test {
protected:
  ToyTree() { setVariable("XDG_CACHE_HOME", sandbox_ / "cache"); }
  ~ToyTree() override {
    for (const std::string& name : variables_) unsetenv(name.c_str());
  }

  void setVariable(const std::string& name, const std::string& value) {
    setenv(name.c_str(), value.c_str(), 1);
    variables_.push_back(name);
  }
  void write(const std::string& name, const std::string& text) {
    sandbox_.write("tree/" + name, text);
  }
  void writeMakefile(const std::string& flags, const std::string& more = "") {
    write("Makefile", "lua: lua.o\n\t$(CC) -o lua lua.o\nlua.o: lua.c\n\t$(CC) " + flags +
                          " -c lua.c\n" + more);
  }
  void shell(const std::string& line) {
    const Ended ended = sandbox_.runShell("cd tree && " + replaced(line, "GIT ", kGit));
    ASSERT_EQ(ended.status, 0) << ended.err;
  }
  void commit() { shell("git init -q && git add -A && GIT commit -qm one"); }
  std::string path(const std::string& name) const { return sandbox_ / ("tree/" + name); }

  /// As a new run of `review` would see the tree.
  void look(const std::string& source = "") {
    builder_.reset();
    patch_.emplace(Both{baseTree(path(source), "HEAD"), workingTree(path(source))});
    builder_.emplace(BuildWishes(), Budget());
  }
  const Built& built(Side side, Flavour flavour = Flavour::Plain) {
    try {
      return builder_->build(patch_->tree(side), flavour);
    } catch (const BuildFailure& failure) {
      throw std::runtime_error(failure.words);
    }
  }
  /// What the base and the patched build print, as `1 2`.
  std::string printed(const std::string& source = "") {
    look(source);
    return sandbox_.run({built(Side::Base).binary}).out + " " +
           sandbox_.run({built(Side::Patched).binary}).out;
  }
  /// The questions that the builds alone leave open for a reason.
  std::string leftOpen() {
    look();
    Verdict verdict;
    ChangedParts(*patch_, *builder_, verdict)
        .holdToTheBuilds(built(Side::Base).machineCode() == built(Side::Patched).machineCode());
    std::vector<std::string> open;
    for (const auto& [question, answer] : verdict.entries())
      if (answer.is(Outcome::Open) && !answer.why.empty()) open.push_back(question.text());
    return joined(open, "; ");
  }

  Sandbox sandbox_;
  std::optional<Patch> patch_;
  std::optional<Builder> builder_;

private:
  std::vector<std::string> variables_;
};

bool mentions(const std::filesystem::path& binary, std::string_view symbol) {
  return contains(readScratchFile(binary), symbol);
}

TEST_F(ToyTree, CcacheHandsNoFlavourTheObjectsOfAnother) {
  write("lua.c", "int main(int count, char** words) { return words[count - 1][0] == 0; }\n");
  writeMakefile("-O2");
  commit();
  setVariable("CCACHE_DIR", sandbox_ / "ccache");
  for (const std::string& launcher : {std::string("ccache"), findOnPath("ccache")->string()}) {
    setVariable("CC", launcher + " gcc");
    look();
    EXPECT_FALSE(mentions(built(Side::Base).binary, "__asan_report_load"));
    EXPECT_TRUE(mentions(built(Side::Base, Flavour::Sanitized).binary, "__asan_report_load"));
    EXPECT_FALSE(std::filesystem::is_empty(built(Side::Base, Flavour::Counted).maps));
  }
}

TEST_F(ToyTree, SanitizersAreNotClaimedOfObjectsFromAnUnknownCache) {
  const std::string kept = sandbox_ / "kept.o";
  write("lua.c", kPrintsK);
  write("Makefile", "lua: lua.c\n\ttest -f " + kept + " || $(CC) -DK=1 -c lua.c -o " + kept +
                        "\n\t$(CC) -o lua " + kept + "\n");
  commit();
  look();
  built(Side::Base);
  const Interpreter lua("lua5.4", {});
  EXPECT_PRED2(contains,
               errorOf([&] { sanitizedBuild({*patch_, {lua, lua}}, *builder_, Side::Base); }),
               "not all of it was compiled");
}

TEST_F(ToyTree, AFileOfFlagsOrOfSpecsIsPartOfWhatIsCompiled) {
  write("lua.c", "int main(int count, char** words) {\n  int sum = 0;\n"
                 "  for (int at = 0; at < count; ++at) sum += words[at][0];\n  return sum;\n}\n");
  const auto changesTheCode = [&](const std::string& flags, const std::string& before,
                                  const std::string& after) {
    writeMakefile(flags);
    write("flags", before);
    commit();
    write("flags", after);
    look();
    return built(Side::Base).machineCode() != built(Side::Patched).machineCode();
  };
  EXPECT_TRUE(changesTheCode("@flags", "-I. '-DA=a b' -O3\n", "-I. '-DA=a b' -O1\n"));
  EXPECT_TRUE(changesTheCode("-specs=flags", "*cc1:\n+ -O3\n", "*cc1:\n+ -O1\n"));
  EXPECT_FALSE(changesTheCode("@flags", "-O2 -DA", "-O2 -DB"));
}

TEST_F(ToyTree, AssemblyIsKeptOnlyIfAllThatWentIntoItIsKnown) {
  write("lua.c", kPrintsK);
  const auto compilesAgain = [&](const std::string& flags) {
    writeMakefile("-DK=1 " + flags);
    commit();
    look();
    built(Side::Base);
    look();
    return built(Side::Base).compilation.compiledAny;
  };
  EXPECT_FALSE(compilesAgain("-O2 -MMD"));
  EXPECT_TRUE(compilesAgain("-O2 -fprofile-use"));
}

TEST_F(ToyTree, ATrackedHeaderIsMadeAgainFromItsChangedSource) {
  write("lua.c", std::string("#include \"k.h\"\n") + kPrintsK);
  for (const char* name : {"k.h.in", "k.h"}) write(name, "#define K 1\n");
  for (const char* name : {"old.h.in", "old.h"}) write(name, "");
  writeMakefile("", "lua.o: k.h old.h\nk.h: k.h.in\n\tcp k.h.in k.h\nold.h: old.h.in\n\tfalse\n");
  commit();
  write("k.h.in", "#define K 2\n");
  EXPECT_EQ(printed(), "1 2");
}

TEST_F(ToyTree, ALinkIntoTheTreeLeadsIntoEachCopy) {
  write("real/main.c", replaced(kPrintsK, "K", "1"));
  sandbox_.write("outside.h", "");
  writeMakefile("-include outside.h");
  shell("ln -s tree ../alias && ln -s " + (sandbox_ / "alias/real/main.c").string() +
        " lua.c && ln -s ../outside.h outside.h");
  commit();
  write("real/main.c", replaced(kPrintsK, "K", "2"));
  EXPECT_EQ(printed(), "1 2");
  EXPECT_EQ(patch_->tree(Side::Patched).keyOf("/source/lua.c"), "real/main.c");
  EXPECT_EQ(leftOpen(), "");
}

TEST_F(ToyTree, ABuildThatReadsTheLiveTreeHasNoVerdict) {
  write("lua.c", kPrintsK);
  write("k.h", "#define K 1\n");
  writeMakefile("-include " + path("k.h"));
  commit();
  write("k.h", "#define K 2\n");
  EXPECT_EQ(leftOpen(), "K in k.h; k.h");
}

TEST_F(ToyTree, AVariableOfTheEnvironmentReachesBothSidesEachTime) {
  write("lua.c", kPrintsK);
  writeMakefile("$(OPT)");
  commit();
  setVariable("OPT", "-DK=1");
  EXPECT_EQ(printed(), "1 1");
  setVariable("OPT", "-DK=2");
  EXPECT_EQ(printed(), "2 2");
}

TEST_F(ToyTree, FlagsMeanWhatTheyMeanToTheCompiler) {
  write("k.h", "#define K 7\n");
  write("lua.c", std::string("#include \"k.h\"\n") + kPrintsK);
  write("Makefile", "lua:\n\tmkdir obj\n\t$(CC) -x c-header -c k.h -o k.h.gch\n"
                    "\t$(CC) -pipe -MMD -c lua.c -oobj/a.o\n\tgrep -q '^obj/a.o: lua.c' obj/a.d\n"
                    "\t$(CC) -Xlinker -E -Xlinker -s -Wl,-s -s -o lua obj/a.o\n");
  commit();
  EXPECT_EQ(printed(), "7 7");
  const Built& counted = built(Side::Base, Flavour::Counted);
  EXPECT_TRUE(mentions(counted.binary, "lua_adversary_blocks"));
  EXPECT_EQ(std::ranges::count(elfSections(counted.binary), ".debug_line", &ElfSection::name), 1);
  EXPECT_TRUE(mentions(built(Side::Base, Flavour::Sanitized).binary, "__asan_init"));
}

TEST_F(ToyTree, ALineAfterInlineAssemblyHasItsCode) {
  write("a.c", "int f(int x) {\n  __asm__ volatile(\"nop\");\n  return x * 77;\n}\n");
  const Ended compiled = sandbox_.runShell("cc -O2 -g1 -S -o - tree/a.c");
  std::set<std::uint32_t> lines;
  for (const BasicBlock& block : instrument(compiled.out, "/source").map.blocks)
    for (const auto& share : block.lines) lines.insert(share.line);
  EXPECT_TRUE(lines.contains(3)) << compiled.out;
}

TEST_F(ToyTree, WhatABuildNeedsBesideItsFolderIsCopied) {
  write("tools/k.lua", "3");
  write("src/lua.c", kPrintsK);
  write("src/Makefile", "lua:\n\t$(CC) -DK=`cat ../tools/k.lua` -o lua lua.c\n");
  EXPECT_TRUE(workingTree(path("src")).files.contains("../tools/k.lua"));
  commit();
  write("tools/k.lua", "4");
  EXPECT_EQ(printed("src"), "3 4");
}

TEST_F(ToyTree, AChangeThatIsNeverCompiledIsOpen) {
  const auto source = [](const std::string& unbuilt, const std::string& asserted) {
    return "#ifdef _WIN32\nint win(void) { return " + unbuilt + "; }\n#else\n#define K \\\n  " +
           asserted + "\n#endif\n#ifdef lua_assert\nint checks(void) { return " + asserted +
           "; }\n#endif\n" + kPrintsK;
  };
  write("lua.c", source("1", "1"));
  for (const char* name : {"unused.c", "vm_arm.dasc"}) write(name, "int a;\n");
  writeMakefile("-O2");
  commit();
  write("lua.c", source("1", "2"));
  EXPECT_EQ(leftOpen(), "");
  write("lua.c", source("2", "2"));
  EXPECT_EQ(leftOpen(), "win in lua.c");
  write("lua.c", source("1", "1"));
  for (const char* name : {"unused.c", "vm_arm.dasc"}) write(name, "int b;\n");
  writeMakefile("-O2 -flto");
  EXPECT_EQ(leftOpen(), "unused.c; vm_arm.dasc; -flto");
}

TEST_F(ToyTree, GitIsNotLedAstrayByTheVariablesOfBisect) {
  write("module/m.c", "int m;\n");
  write("lua.c", kPrintsK);
  shell("cd module && git init -q && git add -A && GIT commit -qm one");
  commit();
  shell("git worktree add -q linked && git clone -q module linked/module");
  setVariable("GIT_DIR", path(".git/worktrees/linked"));
  look("linked");
  EXPECT_FALSE(contains(patch_->tree(Side::Patched).label, "uncommitted"));
  EXPECT_TRUE(patch_->tree(Side::Base).files.contains("module/m.c"));
  EXPECT_TRUE(patch_->files().empty());
}

TEST_F(ToyTree, APartialCloneFetchesNothing) {
  write("lua.c", "int old;\n");
  commit();
  write("lua.c", "int fresh;\n");
  commit();
  shell("git config uploadpack.allowFilter true && git clone -q --filter=blob:none file://$PWD "
        "../partial");
  const std::string listing = "find partial/.git -printf '%p %T@\\n' | sort";
  const std::string before = sandbox_.runShell(listing).out;
  EXPECT_EQ(baseTree(sandbox_ / "partial", "HEAD").files.at("lua.c").bytes, "int fresh;\n");
  EXPECT_PRED2(contains, errorOf([&] { baseTree(sandbox_ / "partial", "HEAD^"); }),
               "partial clone");
  EXPECT_EQ(sandbox_.runShell(listing).out, before);
}

TEST_F(ToyTree, AChildIsNotToldOfAServerForSymbols) {
  setVariable("DEBUGINFOD_URLS", "file:///nowhere");
  setVariable("LUA_PATH", "kept");
  const std::string seen = runHelper({{"env"}}).output;
  EXPECT_FALSE(contains(seen, "DEBUGINFOD_URLS"));
  EXPECT_PRED2(contains, seen, "LUA_PATH=kept");
}

TEST_F(ToyTree, TheWholeBuildDiesWithAReviewThatIsKilled) {
  for (const char* name : {"started", "alive"}) sandbox_.makePipe(name);
  write("Makefile", "lua:\n\t(echo >" + (sandbox_ / "started").string() +
                        "; sleep 60; echo survived) >" + (sandbox_ / "alive").string() + "\n");
  commit();
  // The pipe ends when the last process that could write to it has.
  const Ended ended = sandbox_.runShell("lua-adversary review --source tree & review=$!; "
                                        "{ cat started; kill -9 $review; cat; } <alive");
  EXPECT_EQ(ended.out, "\n");
}

} // namespace
} // namespace luaadv::tests
