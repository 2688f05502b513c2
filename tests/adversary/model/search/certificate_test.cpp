#include "adversary/model/problem/realize.hpp"
#include "adversary/model/search/certificate.hpp"
#include "adversary/model/search/open_paths.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

const Problem kSmallInserts{{{}, Space::Insert, Cost::Work}, 40};

/// Its largest array part takes only 2^20 + 1 keys.
Problem sparseArrays() {
  Problem problem{{modelRules("5.1"), Space::Insert, Cost::Work}, 1U << 21};
  applyRule(problem.rules, "array-above=1/64");
  return problem;
}

TEST(Certificate, RefusesAGraphThatLacksAnEdge) {
  Solver solver({});
  SizeGraph graph = sizeGraph(kSmallInserts);
  EXPECT_NO_THROW(certifyGraph(kSmallInserts, graph, solver));
  ASSERT_EQ(std::erase(graph.at({8, 4}), Sizes{16, 4}), 1);
  EXPECT_THROW(certifyGraph(kSmallInserts, graph, solver), std::logic_error);
}

TEST(Certificate, RefusesABoundThatAPathPasses) {
  Solver solver({});
  const SizeGraph graph = sizeGraph(kSmallInserts);
  OpenPaths paths(graph, kSmallInserts.cost);
  for (const std::size_t length : {2U, 3U, 4U, 3U}) {
    const SizePath path = paths.costliest().first;
    paths.exclude(std::span(path).last(length));
  }
  const std::uint64_t most = paths.costliest().second;
  const PathBounds bounds = paths.bounds();
  const auto certify = [&](const PathBounds& claimed, std::uint64_t total) {
    certifyLongestPath(kSmallInserts, graph, claimed, total, solver);
  };
  EXPECT_NO_THROW(certify(bounds, most));
  EXPECT_THROW(certify(bounds, most - 1), std::logic_error);

  PathBounds lowered = bounds;
  --lowered.mostAfter.at({Sizes{}});
  EXPECT_THROW(certify(lowered, most - 1), std::logic_error);
  PathBounds unrefuted = bounds;
  unrefuted.refuted.clear();
  EXPECT_THROW(certify(unrefuted, most), std::logic_error);
  PathBounds unlisted = bounds;
  unlisted.mostAfter.erase({Sizes{8, 4}});
  EXPECT_THROW(certify(unlisted, most), std::logic_error);
}

TEST(Certificate, RefusesAGraphWithoutTheLargestArray) {
  const Problem problem = sparseArrays();
  const auto isLargest = [](Sizes sizes) { return sizes.array == 1U << 26; };
  SizeGraph graph = sizeGraph(problem);
  std::erase_if(graph, [&](const auto& node) { return node.first.array != 1U << 25; });
  Solver solver({});
  EXPECT_NO_THROW(certifyGraph(problem, graph, solver));
  for (auto& [from, successors] : graph) std::erase_if(successors, isLargest);
  EXPECT_THROW(certifyGraph(problem, graph, solver), std::logic_error);
}

TEST(Certificate, NoBoundIsBelowInsertsThatReachTheLargestArray) {
  const Problem problem = sparseArrays();
  const Plan plan = {{Change::Insert, 25, 524'289},
                     {Change::Insert, 26, 524'289},
                     {Change::Insert, kNoRange, 1'048'574}};
  ASSERT_EQ(lengthOf(plan), problem.n);
  ASSERT_EQ(plannedCost(problem, plan), 2'188'378'106);
  const SizeGraph graph = sizeGraph(problem);
  EXPECT_GE(OpenPaths(graph, problem.cost).costliest().second, plannedCost(problem, plan));
}

} // namespace
} // namespace luaadv::tests
