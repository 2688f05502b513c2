#include "adversary/analysis/ratio.hpp"
#include "adversary/real/measure/counter.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

class CountOfBytes : public testing::TestWithParam<std::string> {};

TEST_P(CountOfBytes, DoesNotDependOnTheRestOfItsBatch) {
  const Interpreter lua(GetParam(), {.seconds = 60});
  if (!lua.watchable()) GTEST_SKIP() << "its peak cannot be watched";
  const std::vector<NamedCase> corpus = loadCases({}, sourcePath("adversary/corpus"));
  std::vector<CountJob> jobs;
  for (const NamedCase& subject : corpus)
    if (subject.name.starts_with("everyday-")) jobs.push_back({&subject, 1024});
  const ByteCounter scales(lua, Weighing::Peak);
  std::vector<std::vector<std::uint64_t>> together(jobs.size());
  std::vector<std::vector<std::uint64_t>> alone(jobs.size());
  for (std::size_t seed = 0; seed < kSeedsForAChange; ++seed) {
    const std::vector<Count> counts = scales.count(jobs, seed);
    for (std::size_t at = 0; at < jobs.size(); ++at) {
      ASSERT_FALSE(counts[at].failure) << jobs[at].subject->name;
      together[at].push_back(counts[at].amount);
      alone[at].push_back(scales.count(std::span(jobs).subspan(at, 1), seed)[0].amount);
    }
  }
  for (std::size_t at = 0; at < jobs.size(); ++at)
    EXPECT_NEAR(pairedRatio(alone[at], together[at], scales.trifle()).value, 1, 0.05)
        << jobs[at].subject->name;
}

INSTANTIATE_TEST_SUITE_P(Each, CountOfBytes, testing::ValuesIn(interpreters()),
                         [](const auto& test) { return identifier(test.param); });

} // namespace
} // namespace luaadv::tests
