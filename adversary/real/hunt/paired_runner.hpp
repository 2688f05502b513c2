// Runs bred programs on the counted builds of both sides.
#pragma once

#include "adversary/programs/program.hpp"
#include "adversary/real/build/blocks.hpp"
#include "adversary/real/compare/change.hpp"

namespace luaadv::real {

using BlockCounters = Both<const BlockCounter*>;

/// A program at one size.
struct ProgramAtSize {
  Program program;
  std::int64_t n = 0;

  std::int64_t statements() const;
};

struct PairedRun {
  enum class Outcome : std::uint8_t {
    Compared,
    /// One raised an error, or both took too long, or they ended with other tables. Lua leaves
    /// borders and the order of `next` open, and then the two have not done the same work.
    NotComparable,
    Crashed, ///< On the patched build alone.
  };
  Outcome outcome = Outcome::NotComparable;
  Both<std::uint64_t> instructions{};
  Both<std::uint64_t> bytes{};
  /// It lists only the blocks that ran more often than in any earlier program of its process, and
  /// is empty if the run was cut short.
  BlockReport patched;

  const Both<std::uint64_t>& amounts(Measure kind) const {
    return kind == Measure::Bytes ? bytes : instructions;
  }
  /// Patched over base, or 1 if they were not compared.
  double ratio(Measure kind) const;
};

/// How one program ended on one build.
struct LoneRun {
  enum class End : std::uint8_t { Done, CutShort, Crashed, Other };
  End end = End::Other;
  BlockReport blocks;
  double bytes = 0;
  std::string table; ///< Its entries and its borders.
};

/// What drivers/steer.lua is given.
struct BredCall {
  std::string program;
  std::string arguments;
};

struct LastStatement {
  std::string preparation;
  std::string text;
};

/// Each request gets fresh processes, so that its counts depend on nothing else. Any thread may
/// call.
class PairedRunner {
public:
  PairedRunner(const BlockCounters& counters, std::size_t seed)
      : counters_(counters), seed_(seed) {}

  std::vector<PairedRun> run(std::span<const ProgramAtSize> programs) const;
  /// Slower, but it also makes sure that both sides saw the same borders all along.
  std::vector<PairedRun> runStrictly(std::span<const ProgramAtSize> programs) const;
  /// On the patched side alone. Each program is followed by its statement, and only that is
  /// counted.
  std::vector<LoneRun> countEndings(std::span<const ProgramAtSize> programs,
                                    std::span<const LastStatement> endings) const;

private:
  std::vector<PairedRun> runCalls(std::span<const BredCall> calls, std::uint64_t limit) const;
  std::vector<LoneRun> runOn(Side side, std::span<const BredCall> calls, std::uint64_t limit) const;

  BlockCounters counters_;
  std::size_t seed_;
};

/// What a counted budget is charged for these runs.
double typicalSeconds(std::span<const PairedRun> runs);

} // namespace luaadv::real
