// Runs a tree's own tests in its scratch copies: on the build with counters, which shows the lines
// that they run, and on the one with sanitizers.
#pragma once

#include "adversary/real/build/builder.hpp"
#include "adversary/real/review/fault.hpp"

namespace luaadv::real {

struct TestRun {
  Answer answer;
  std::optional<Fault> fault;
  std::set<std::uint32_t> blocks; ///< Those of the patched build that ran, if the tests passed.
};

struct TestPlan {
  std::string command; ///< For a shell, in the source folder.
  Flavour flavour = Flavour::Counted;
  std::string ubsanOptions;
};

/// A failure is a fault only if it comes twice, and the base passes its own tests. A pass counts
/// only if the tests ran the build that `counter` reads.
TestRun runOwnTests(const TestPlan& plan, const BlockCounter& counter, const Builder& builder,
                    const Instruments& instruments, const Budget& budget);

} // namespace luaadv::real
