// Performance fuzzing: breeds programs under the block counters of both sides, and keeps those that
// the patch slows down most. The method is that of PerfFuzz (Lemieux, Padhye, Sen and Song, 2018).
#pragma once

#include "adversary/programs/repertoire.hpp"
#include "adversary/real/review/paired_runner.hpp"

namespace luaadv::real {

/// A program that the patched build was seen to crash on, or to spend more on.
struct PatchSuspect {
  ProgramAtSize sized;
  Measure kind = Measure::Instructions;
  double ratio = 1;
};

struct Steered {
  std::vector<PatchSuspect> suspects; ///< The worst first.
  std::vector<ProgramAtSize> crashes;
  std::uint64_t programs = 0;
  KindsTried tried;
};

/// An evaluation is one program on both sides.
Steered steer(const Instruments& instruments, PatchCoverage coverage, const Repertoire& repertoire,
              const Budget& budget);

} // namespace luaadv::real
