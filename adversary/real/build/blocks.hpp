// Reads the counters of a *counted build*, which has one in each basic block (instrument.hpp). It
// runs at about half of Lua's own speed, fast enough for large sizes and for a search. It sees
// neither hand-written assembly nor the C library, which is charged an estimate.
#pragma once

#include "adversary/real/build/builder.hpp"
#include "adversary/real/build/instrument.hpp"
#include "adversary/real/measure/counter.hpp"

#include <mutex>
#include <set>

namespace luaadv::real {

/// About a second: several times what any size is chosen to take.
inline constexpr std::uint64_t kMostCountedInstructions = 3'000'000'000;

/// What counters.c reports of one run.
struct BlockReport {
  /// Each block, and how often it ran.
  std::vector<std::pair<std::uint32_t, std::uint64_t>> counts;
  std::uint64_t instructions = 0;
  std::uint32_t hottest = 0;
  /// Then `instructions` is the limit, and the rest depends on the moment at which it was stopped.
  bool cutShort = false;
};

/// Whether a block has run.
enum class Execution : std::uint8_t {
  Never,
  Unmeasured, ///< Only between the programs, as when Lua starts or compiles them.
  Measured,
};

/// Whether a run counts towards `executionOfBlocks`.
enum class Noting : std::uint8_t { Execution, Nothing };

/// Counts instructions by blocks, and remembers every block that has run.
class BlockCounter : public Counter {
public:
  /// Throws InputError if the build has no counters.
  BlockCounter(const Built& built, Interpreter lua);

  const ObjectMap& map() const { return map_; } ///< Of the whole program.
  bool estimatesTheLibrary() const override { return true; }
  /// It does not if the interpreter is written in assembly, as LuaJIT's is.
  bool seesTheInterpreter() const { return seesTheInterpreter_; }
  std::vector<Execution> executionOfBlocks() const;

  /// The blocks in the file that LUA_ADVERSARY_BLOCKS_RUN named.
  std::set<std::uint32_t> blocksIn(const std::string& notes) const;

  /// The interpreter as it is started for counting. A program is cut short at `limit` instructions.
  Interpreter counting(std::size_t seed, std::uint64_t limit = kMostCountedInstructions) const;
  /// Parses one line from `reportsIn`, and notes its blocks. Nothing if the line is not a run.
  std::optional<BlockReport> read(const std::string& report,
                                  Noting noting = Noting::Execution) const;

private:
  CountedRun run(std::span<const CountJob> jobs, std::size_t seed) const override;
  void append(const ObjectMap& object, std::size_t blocks);
  CountsByLine profileOf(const BlockReport& report) const;

  ObjectMap map_;
  std::map<std::string, std::size_t> firstBlocks_; ///< Of each object file.
  bool seesTheInterpreter_ = false;
  mutable std::mutex mutex_;
  mutable std::vector<Execution> execution_;
};

} // namespace luaadv::real
