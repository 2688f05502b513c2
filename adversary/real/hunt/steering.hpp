// Performance fuzzing: breeds programs under the block counters of both sides, and keeps those that
// the patch slows down most. The method is that of PerfFuzz (Lemieux, Padhye, Sen and Song, 2018).
#pragma once

#include "adversary/programs/repertoire.hpp"
#include "adversary/real/hunt/paired_runner.hpp"

namespace luaadv::real {

/// Where a patch is, in blocks of the patched build.
struct PatchAim {
  std::vector<std::uint32_t> changed; ///< On its lines.
  std::vector<std::uint32_t> near;    ///< In the functions whose machine code it changes.
};

/// A program that the patched build was seen to spend more on.
struct PatchSuspect {
  ProgramAtSize sized;
  Measure kind = Measure::Instructions;
  double ratio = 1;
};

struct Steered {
  std::vector<PatchSuspect> suspects; ///< The worst first.
  std::vector<ProgramAtSize> crashes;
  std::uint64_t programs = 0;
  std::int64_t largestSize = 0;
  KindsTried tried;
};

/// No program is run at a larger n.
inline constexpr std::int64_t kLargestBredSize = 1 << 22;

/// The repertoire's hints are tried as sizes too.
Steered steer(const BlockCounters& counters, const PatchAim& aim, const Repertoire& repertoire,
              double tolerance, const Budget& budget);

} // namespace luaadv::real
