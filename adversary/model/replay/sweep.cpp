#include "adversary/model/replay/sweep.hpp"

#include "adversary/support/format.hpp"
#include "adversary/support/parallel.hpp"

#include <cmath>
#include <map>

namespace luaadv::model {
namespace {

constexpr int kGridPoints = 32;
/// Large enough to behave like any larger size, and small enough to sweep in a moment.
constexpr std::int64_t kModelSize = 8192;

/// Enough to finish any case of tens of operations per n that is not slow, and small spikes too.
std::uint64_t effortFor(std::int64_t n) {
  return 150'000'000 + 400 * static_cast<std::uint64_t>(n);
}

bool isSafe(const Sample& sample) { return sample.finished && !slowCause(sample); }

/// The safe size nearest to `slow` on the way to `limit`. Below a spike the cost falls steadily,
/// and above it at once, so doubling steps and then halving ones find it.
std::optional<std::int64_t> nearestSafe(const Sampler& sample, std::int64_t slow,
                                        std::int64_t limit, const Budget& budget) {
  const auto safeAt = [&](std::int64_t n) {
    return !budget.expired() && isSafe(sample(n, 1'000'000 + 1000 * static_cast<std::uint64_t>(n)));
  };
  std::int64_t safe = limit;
  for (const std::int64_t share : {64, 32, 16, 8, 4, 2, 1}) {
    safe = slow + (limit - slow) / share;
    if (safe != slow && safeAt(safe)) break;
    if (share == 1) return std::nullopt;
  }
  while (std::abs(safe - slow) > 1) {
    const std::int64_t middle = (safe + slow) / 2;
    (safeAt(middle) ? safe : slow) = middle;
  }
  return safe;
}

} // namespace

Sweep sweep(const Sampler& sample, SizeRange range, const Budget& budget) {
  std::vector<std::int64_t> wanted = {range.from};
  const double ratio = static_cast<double>(range.to) / static_cast<double>(range.from);
  const int points = std::max(kGridPoints, 4 * static_cast<int>(std::log2(ratio)));
  for (int point = 1; point <= points; ++point) {
    const auto n = static_cast<std::int64_t>(
        std::llround(static_cast<double>(range.from) * std::pow(ratio, 1.0 * point / points)));
    if (n > wanted.back()) wanted.push_back(n);
  }
  // A case may build sizes from n that are exact only at a power of two, with no edge beside it.
  for (std::int64_t power = 1; power <= range.to; power *= 2)
    if (power >= range.from) wanted.push_back(power);

  std::map<std::int64_t, Sample> samples;
  while (!wanted.empty() && !budget.expired()) {
    budget.progress(grouped(samples.size()) + " sizes sampled");
    for (const Sample& one : parallelMap(wanted.size(), budget.jobs, [&](std::size_t at) {
           return sample(wanted[at], effortFor(wanted[at]));
         }))
      if (one.finished || !budget.expired()) samples[one.n] = one;
    wanted.clear();
    const Sample* lower = nullptr;
    for (const auto& [n, upper] : samples) {
      if (lower != nullptr && n > lower->n + 1 &&
          (lower->summary.peak() != upper.summary.peak() || isSafe(*lower) != isSafe(upper)))
        wanted.push_back((lower->n + n) / 2);
      lower = &upper;
    }
  }

  Sweep result{.complete = !budget.expired()};
  bool inSlowRange = false;
  for (const auto& [n, one] : samples) {
    const bool slow = slowCause(one).has_value();
    if (slow && !inSlowRange) result.slow.push_back({n, n});
    if (slow) result.slow.back().to = n;
    inSlowRange = slow;
    result.samples.push_back(one);
  }
  return result;
}

/// Sizes that differ by a power of two fill the table alike, so a large case is searched in
/// miniature, and only the answers are run at full size.
SafeSizes nearestSafeSizes(const Sampler& sample, const Sample& slow, const Budget& budget) {
  std::int64_t scale = 1;
  while (slow.n / scale > kModelSize) scale *= 2;
  if (scale > 1 && isSafe(sample(slow.n / scale, effortFor(0) / 16))) return {};
  const auto found =
      parallelMap(2, budget.jobs, [&](std::size_t side) -> std::optional<std::int64_t> {
        const std::int64_t small = slow.n / scale;
        const auto safe = nearestSafe(
            sample, small, side == 0 ? std::max<std::int64_t>(small / 2, 1) : 2 * small, budget);
        if (!safe || scale == 1) return safe;
        const auto tries =
            side == 0 ? std::array{*safe * scale, *safe * scale - slow.n / 128,
                                   *safe * scale - slow.n / 32}
                      : std::array{(*safe - 1) * scale + 1, (*safe - 1) * scale + 2, *safe * scale};
        for (const std::int64_t n : tries)
          if (n != slow.n && isSafe(sample(n, effortFor(n)))) return n;
        return std::nullopt;
      });
  return {found[0], found[1]};
}

} // namespace luaadv::model
