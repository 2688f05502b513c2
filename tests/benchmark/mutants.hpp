#pragma once

#include "adversary/present/document.hpp"
#include "tests/support/environment.hpp"

#include <filesystem>

namespace luaadv::tests {

struct MutantPlan {
  std::filesystem::path tree;
  std::uint64_t seed = 1;
  std::uint64_t count = 100; ///< Of those that compile to other code, and start.
};

/// Runs `verify` and the tree's own tests on each mutant, and lists those that `verify` misses.
/// Each is also told to standard error as it ends.
Document scoreOnMutants(const MutantPlan& plan);

} // namespace luaadv::tests
