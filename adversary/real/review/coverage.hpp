// Tells which changed lines have run. They are those whose code differs, apart from comments and
// spacing, and that have machine code. A line of a macro has run if a line that uses the macro has.
// The optimizer can merge two lines or drop one, so this is what ran of the real build, and not
// what gcov would say at -O0.
#pragma once

#include "adversary/real/hunt/steering.hpp"
#include "adversary/real/review/patch.hpp"

namespace luaadv::real {

/// A changed line that has code. Where code was only removed, it is a line of the base.
struct ChangedLine {
  Side side = Side::Patched;
  TreeLine where;
  std::vector<std::uint32_t> blocks;
  /// Those of the patched build. For a removed line, those of the lines around the gap.
  std::vector<std::uint32_t> patchedBlocks;
  Execution execution = Execution::Never; ///< In a program whose cost was compared.
  bool isTested = false;                  ///< By a program whose answers were checked.

  bool ran() const { return execution != Execution::Never; }
  /// True of a line whose whole function is gone.
  bool isAmong(const std::set<std::uint32_t>& run) const;
};

struct PatchCoverage {
  std::vector<ChangedLine> lines;
  /// The blocks of each function whose machine code is new. A patch to a type, a table of
  /// constants or a flag has only these to show.
  std::vector<std::vector<std::uint32_t>> functions;
  std::size_t functionsRun = 0;

  PatchAim aim() const;
  std::size_t linesRun() const;
  std::size_t linesTested() const;
  void markTested(const std::set<std::uint32_t>& run);
  /// Takes in what the counters have seen so far.
  void update(const BlockCounters& counters);
};

PatchCoverage coverageOf(const Patch& patch, const BlockCounters& counters);

} // namespace luaadv::real
