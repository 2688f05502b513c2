// Reads the counters of a counted build. They run at about half of Lua's own speed, which is what
// large sizes and a search need, but see neither the C library nor hand-written assembly.
#pragma once

#include "adversary/real/build/builder.hpp"
#include "adversary/real/build/instrument.hpp"
#include "adversary/real/measure/counter.hpp"

#include <mutex>

namespace luaadv::real {

/// What counters.c reports of one run.
struct BlockReport {
  std::vector<std::pair<std::uint32_t, std::uint64_t>> counts; ///< Of blocks, by their number.
  std::uint64_t instructions = 0;
  std::uint32_t hottest = 0;
  bool cutShort = false;
};

enum class Execution : std::uint8_t {
  Never,
  Unmeasured, ///< Only between the programs, as when Lua starts or compiles them.
  Measured,
};

/// Whether a run counts towards `executionOfBlocks`.
enum class Noting : std::uint8_t { Execution, Nothing };

/// It remembers every block that has run under it.
class BlockCounter : public Counter {
public:
  /// Throws InputError if the build has no counters.
  BlockCounter(const Built& built, Interpreter lua);

  const ObjectMap& map() const { return map_; } ///< Of the whole program.
  bool estimatesTheLibrary() const override { return true; }
  std::vector<Execution> executionOfBlocks() const;

  /// As it is started for counting, with each program cut short after these seconds of CPU time.
  Interpreter counting(std::size_t seed, double seconds) const;
  /// Notes the blocks in a line from `reportsIn`, and gives its run if it tells of one.
  std::optional<BlockReport> read(const std::string& report,
                                  Noting noting = Noting::Execution) const;

private:
  CountedRun run(std::span<const CountJob> jobs, std::size_t seed) const override;
  void append(const ObjectMap& object, std::size_t blocks);
  CountsByLine profileOf(const BlockReport& report) const;

  ObjectMap map_;
  mutable std::mutex mutex_;
  mutable std::vector<Execution> execution_;
};

} // namespace luaadv::real
