// Runs bred programs on the counted builds of both sides.
#pragma once

#include "adversary/programs/program.hpp"
#include "adversary/real/interpreter/session.hpp"
#include "adversary/real/review/instruments.hpp"

namespace luaadv::real {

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
  /// It lists only the blocks that ran more often than in any earlier program of its process.
  BlockReport patched;

  const Both<std::uint64_t>& amounts(Measure kind) const {
    return kind == Measure::Bytes ? bytes : instructions;
  }
  /// Patched over base, or 1 if they were not compared.
  double ratio(Measure kind) const;
};

/// Has a child of its own on each side, for one thread.
class PairedRunner {
public:
  PairedRunner(const BlockCounters& counters, std::size_t seed);

  std::vector<PairedRun> run(std::span<const ProgramAtSize> programs);
  /// Slower, but it also makes sure that both sides saw the same borders all along.
  std::vector<PairedRun> runStrictly(std::span<const ProgramAtSize> programs);

private:
  struct Lone;
  std::vector<PairedRun> runCalls(std::span<const std::string> calls);
  std::vector<Lone> runOn(Side side, std::span<const std::string> calls);

  BlockCounters counters_;
  Both<Interpreter> interpreters_;
  Both<Session> sessions_;
};

} // namespace luaadv::real
