// The result of comparing one case on two builds, for `check`, `review` and `hunt` alike.
#pragma once

#include "adversary/analysis/growth.hpp"
#include "adversary/analysis/ratio.hpp"
#include "adversary/real/compare/both.hpp"
#include "adversary/support/verdict.hpp"

#include <string_view>

namespace luaadv::real {

enum class Measure : std::uint8_t { Instructions, Bytes, Time, Rehashes, Nodes, PeakBytes, Work };
inline constexpr std::array<std::string_view, 7> kMeasureNames = {
    "instructions", "bytes", "time", "rehashes", "nodes", "peak bytes", "work"};

enum class Effect : std::uint8_t {
  None,
  Slight, ///< Beyond the noise, but within the tolerance.
  Better,
  Worse,
};
enum class Direction : std::uint8_t { Up, Down };

/// One measure of one case on both sides.
struct CostChange {
  enum class Aspect : std::uint8_t {
    Amount,
    Growth,
    OwnGrowth, ///< The growth of this measure changed, though the case's did not.
  };
  Measure measure = Measure::Instructions;
  Aspect aspect = Aspect::Amount;
  Effect effect = Effect::None;
  std::int64_t n = 0;
  Both<std::uint64_t> amount{}; ///< A time is in nanoseconds.
  Ratio ratio;
  Both<Growth> growth;
  bool cutShort = false; ///< A run was stopped, so the true ratio is farther from 1.

  Direction direction() const { return ratio.value > 1 ? Direction::Up : Direction::Down; }
  /// `rehashes 5 to 80 at n = 256`, `growth n to n^2`
  std::string text() const;
};

Effect effectOf(const Ratio& ratio, double tolerance);

struct Comparison {
  Answer answer; ///< To the question whether the patched side is no worse.
  std::vector<CostChange> changes;

  /// It fails if one of the changes is for the worse, and has the answer `otherwise` if none is.
  static Comparison of(std::vector<CostChange> changes, Answer otherwise);
  std::vector<std::string> textsOf(Effect effect) const;
};

} // namespace luaadv::real
