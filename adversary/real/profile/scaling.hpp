// Repeats a profile at doubling sizes, to tell how each line's time grows.
#pragma once

#include "adversary/real/profile/diagnosis.hpp"

namespace luaadv::real {

/// A program whose size is one of its arguments.
struct SizedProgram {
  std::vector<std::string> words; ///< The program, then its arguments.
  std::size_t sizeAt = 1;
  std::int64_t n = 0;

  /// The size is the first argument that is a whole number. With no arguments it is the default
  /// that the source gives, as in `tonumber((...)) or 1000`. Throws InputError if there is neither.
  static SizedProgram of(std::vector<std::string> words, std::string_view source);
  std::vector<std::string> wordsAt(std::int64_t size) const;
};

struct ScaledRun {
  std::int64_t n = 0;
  ProgramDiagnosis diagnosis;
};

struct Scaling {
  std::vector<ScaledRun> runs; ///< By size. The last one has the growth.
  std::string shortfall;       ///< Why there are no more sizes, if a run failed or was stopped.
};

/// Only the run at the program's own size has these streams; the others are silent.
Scaling profileAtSizes(const Profiler& profiler, const SizedProgram& program, Streams streams,
                       const Budget& budget);

/// Gives the last run, and each of its sites, its growth. A line that is a power is slow, and one
/// with no known cause is not if it is linear.
void judgeGrowth(std::vector<ScaledRun>& runs);

} // namespace luaadv::real
