#include "adversary/real/compare/paired_times.hpp"

#include "adversary/real/interpreter/timing.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv::real {
namespace {

/// A shared core runs at either of two speeds, so one pair in four differs plainly by chance. All
/// of so many do so once in a million cases.
constexpr std::size_t kPairsTimed = 10;

} // namespace

Comparison compareTimes(const Both<Interpreter>& interpreters, const NamedCase& subject,
                        std::int64_t n, const std::function<bool(double)>& matters) {
  Both<std::vector<std::uint64_t>> times;
  const auto least = [&](Side side) { return std::ranges::min(times[side]); };
  try {
    for (std::size_t pair = 0; pair < kPairsTimed; ++pair) {
      for (const Side side : kSides)
        times[side].push_back(static_cast<std::uint64_t>(
            1 + 1e9 * timeOn(interpreters[side], {subject.text, false}, n).seconds));
      const double ratio =
          static_cast<double>(least(Side::Patched)) / static_cast<double>(least(Side::Base));
      if (std::abs(std::log(ratio)) < std::log(kLeastTimeRatio) || !matters(ratio))
        return {Answer::passed()};
    }
  } catch (const ChildFailure& failure) {
    return {Answer::open(failure.end == ChildResult::End::Interrupted
                             ? kOutOfTime
                             : std::string("timing it failed: ") + failure.what())};
  }
  // The least times are the undisturbed ones, but one lucky run must not decide alone.
  const Ratio usual = pairedRatio(times.patched, times.base, 0);
  const Effect effect = effectOf(usual, kLeastTimeRatio - 1);
  if (effect < Effect::Better) return {Answer::passed()};
  return Comparison::of(
      {{Measure::Time, CostChange::Aspect::Amount, effect, n, forBoth(least), usual}},
      Answer::passed());
}

} // namespace luaadv::real
