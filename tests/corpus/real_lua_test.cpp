// The corpus on real interpreters, by exact counts. live-long/corpus_test.cpp times it.
#include "adversary/real/interpreter/cases.hpp"
#include "adversary/real/interpreter/trace.hpp"
#include "core/case/evaluator.hpp"
#include "core/models.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace luaadv::tests {
namespace {

class CorpusOnRealLua : public testing::TestWithParam<std::string> {};

TEST_P(CorpusOnRealLua, EveryCaseRunsAndRehashesAsTheModelSays) {
  const Interpreter lua(GetParam(), {.seconds = 600});
  const Rules& rules = modelRules(GetParam());
  const Sandbox sandbox;
  std::size_t compared = 0;
  for (const NamedCase& subject : loadCases({}, sourcePath("adversary/corpus"))) {
    EXPECT_EQ(sandbox.run({GetParam(), subject.file, "256"}).err, "") << subject.name;
    if (!subject.program) continue;

    Sequence operations;
    const auto note = [&](const Operation& one, const Table&) { operations.push_back(one); };
    const auto run = runCase(*subject.program, rules, {.n = 256, .onOperation = note});
    // Lua hashes strings with another seed in each process.
    if (std::ranges::count(operations, Kind::String, [](auto& one) { return one.key.kind; }) > 0)
      continue;
    EXPECT_TRUE(realTraces(lua, {&operations, 1}, run.strings).at(0).rehashes ==
                modelTrace(rules, operations).rehashes)
        << subject.name;
    ++compared;
  }
  EXPECT_GT(compared, 15);
}

INSTANTIATE_TEST_SUITE_P(Each, CorpusOnRealLua,
                         testing::Values("lua5.1", "lua5.2", "lua5.3", "lua5.4", "luajit"),
                         [](const auto& test) { return identifier(test.param); });

} // namespace
} // namespace luaadv::tests
