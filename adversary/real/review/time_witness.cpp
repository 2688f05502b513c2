#include "adversary/real/review/time_witness.hpp"

#include "adversary/real/interpreter/timing.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv {
namespace {

/// A shared core runs at either of two speeds, so one pair in four differs plainly by chance. All
/// of so many do so once in a million cases.
constexpr std::size_t kPairsTimed = 10;

} // namespace

std::optional<CountChange> plainChangeOfTime(const Both<Interpreter>& interpreters,
                                             const NamedCase& subject, std::int64_t n,
                                             const std::function<bool(double)>& matters) {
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
        return std::nullopt;
    }
  } catch (const ChildFailure&) {
    return std::nullopt; // It has run at this size under the counters, so this is a limit.
  }
  // The least times are the undisturbed ones, but one lucky run must not decide alone.
  const Ratio usual = pairedRatio(times.patched, times.base, 0);
  if (!usual.isWorse(kLeastTimeRatio - 1) && !usual.isBetter(kLeastTimeRatio - 1))
    return std::nullopt;
  return CountChange{n, least(Side::Patched), least(Side::Base), usual};
}

} // namespace luaadv
