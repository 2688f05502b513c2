// Tells which changed lines have run. They are those whose code differs, apart from comments and
// spacing, and that have machine code. A line of a macro has run if a line that uses the macro has.
// The optimizer can merge two lines or drop one, so this is what ran of the real build, and not
// what gcov would say at -O0.
#pragma once

#include "adversary/real/build/blocks.hpp"
#include "adversary/real/review/patch.hpp"

namespace luaadv::real {

using BlockCounters = Both<const BlockCounter*>;

/// A changed line that has code. Where code was only removed, it is a line of the base.
struct ChangedLine {
  Side side = Side::Patched;
  TreeLine where;
  std::vector<std::uint32_t> blocks;
  Execution execution = Execution::Never;

  bool ran() const { return execution != Execution::Never; }
};

struct PatchCoverage {
  std::vector<ChangedLine> lines;
  /// The blocks of each function whose machine code is new. A patch to a type, a table of
  /// constants or a flag has only these to show.
  std::vector<std::vector<std::uint32_t>> functions;
  std::size_t functionsRun = 0;

  std::size_t linesRun() const;
  /// Takes in what the counters have seen so far.
  void update(const BlockCounters& counters);
};

PatchCoverage coverageOf(const Patch& patch, const BlockCounters& counters);

} // namespace luaadv::real
