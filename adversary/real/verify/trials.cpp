#include "adversary/real/verify/trials.hpp"

#include "adversary/real/verify/tuning.hpp"

#include <climits>

namespace luaadv::real {
namespace {

using verifying::kExtentEvery;
using verifying::kPairEvery;
using verifying::kSmallTrials;

/// As many trials call new functions as aim at a pair, and they are the ones just after those.
constexpr std::uint64_t kNewCallTurn = (kSmallTrials + 1) % kPairEvery;

/// It comes last in its process, so that no other trial has to collect it.
std::optional<Extent> extentOfTrial(const Dialect& dialect, std::uint64_t number, Random& random) {
  if ((number + 1) % kExtentEvery != 0) return std::nullopt;
  const std::vector<Extent> extents = extentsOf(dialect);
  if (extents.empty()) return std::nullopt;
  const std::uint64_t turn = (number - kSmallTrials) / kExtentEvery;
  Extent extent = extents[turn % extents.size()];
  if (extent.bits == kMostBits && turn / extents.size() % verifying::kPassesForTheWidest != 0)
    extent.bits = static_cast<int>(random.between(CHAR_BIT + 1, 2 * CHAR_BIT - 2));
  return extent;
}

} // namespace

Trial numberedTrial(const Dialect& dialect, std::uint64_t seed, std::uint64_t number,
                    Guide* guide) {
  Random random(seed, number);
  if (const auto& calls = dialect.newCalls;
      !calls.empty() && number % kPairEvery == kNewCallTurn && (number + 1) % kExtentEvery != 0)
    return drawTrial(dialect, calls[number / kPairEvery % calls.size()], random);
  if (number < kSmallTrials) return drawTrial(dialect, verifying::kSmallTrial, random);
  if (const auto extent = extentOfTrial(dialect, number, random))
    return drawTrial(dialect, *extent, random);
  if ((number - kSmallTrials) % kPairEvery == 0) {
    const std::vector<Pair> pairs = dialect.pairs();
    return drawTrial(dialect, pairs[(number - kSmallTrials) / kPairEvery % pairs.size()], random);
  }
  if (guide != nullptr)
    if (auto suggested = guide->suggest(dialect, random)) return std::move(*suggested);
  TrialSize size = random.pick(verifying::kTrialSizes);
  for (const verifying::RareSize& rare : verifying::kRareSizes)
    if (number % rare.every == 0) size = rare.size;
  return drawTrial(dialect, size, random);
}

std::uint64_t trialsOfOnePass(const Dialect& dialect) {
  return kSmallTrials +
         std::max(kPairEvery * dialect.pairs().size(), kExtentEvery * extentsOf(dialect).size());
}

} // namespace luaadv::real
