#include "adversary/real/review/steered_trials.hpp"

#include "adversary/real/verify/tuning.hpp"

#include <algorithm>

namespace luaadv::real {
namespace {

/// The rest stay random, since nothing else finds what no kept trial is near.
constexpr double kVariedShare = 0.5;
constexpr double kShareAtTheChange = 0.75;
/// So many of the first trials to run a changed block are kept. Each meets it in another state.
constexpr std::uint32_t kTrialsForAChangedBlock = 4;
/// A variation of a larger trial would cost as much as a hundred others.
constexpr int kLargestVariedCount = 1 << 17;

} // namespace

SteeredTrials::SteeredTrials(const BlockCounter& counter, const PatchCoverage& changed)
    : counter_(counter), seen_(counter.map().blocks.size()) {
  for (const ChangedLine& line : changed.lines)
    if (line.side == Side::Patched) lines_.push_back(line);
  const PatchAim aim = changed.aim();
  for (const std::uint32_t block : aim.changed.empty() ? aim.near : aim.changed)
    seen_[block].isChanged = true;
}

Interpreter SteeredTrials::interpreterOf(const BlockCounter& counter) {
  return counter.counting(0, UINT64_MAX); // A run that is cut short would look like trouble.
}

void SteeredTrials::stopWatching() {
  watches_ = false;
  toRepeat_ = atTheChange_.size();
}

SteeringTally SteeredTrials::tally() const {
  const auto run = std::ranges::count_if(lines_, [&](const ChangedLine& line) {
    return std::ranges::any_of(line.blocks,
                               [&](std::uint32_t block) { return seen_[block].trials > 0; });
  });
  return {atTheChange_.size() + elsewhere_.size(), varied_, static_cast<std::size_t>(run),
          lines_.size()};
}

std::set<std::uint32_t> SteeredTrials::blocksRunWithout(std::span<const Traits> avoided) const {
  std::set<std::uint32_t> found;
  for (std::uint32_t block = 0; block < seen_.size(); ++block)
    for (const Traits& trial : seen_[block].runWith)
      if (!trial.isAmong(avoided)) found.insert(block);
  return found;
}

/// Each changed block gets the same share, or those that most trials run would crowd out a rare
/// one.
const Steps* SteeredTrials::pickParent(Random& random) const {
  if (!reached_.empty() && random.chance(kShareAtTheChange))
    return &atTheChange_[random.pick(seen_[random.pick(reached_)].kept)];
  return elsewhere_.empty() ? nullptr : &random.pick(elsewhere_);
}

std::optional<Trial> SteeredTrials::suggest(const Dialect& dialect, Random& random) {
  if (toRepeat_ > 0) return Trial{atTheChange_[--toRepeat_]};
  const Steps* picked = pickParent(random);
  if (picked == nullptr || !random.chance(kVariedShare)) return std::nullopt;
  ++varied_;
  return varyTrial(dialect, *picked, random);
}

std::string SteeredTrials::watched(const std::string& call) const {
  return watches_ ? "math.asin(2); " + call + "; math.asin(3)" : call;
}

void SteeredTrials::hear(std::span<const Steps> trials, const Ending& ending) {
  for (const std::string& report : ending.reports)
    if (const auto run = counter_.read(report, Noting::Nothing); run && !trials.empty()) {
      judge(trials.front(), *run);
      trials = trials.subspan(1);
    }
}

void SteeredTrials::judge(const Steps& steps, const BlockReport& run) {
  bool isNew = false;
  std::vector<std::uint32_t> newAtTheChange;
  const Traits traits = traitsOf(steps);
  for (const auto& [block, count] : run.counts) {
    Seen& seen = seen_[block];
    if (seen.isChanged && std::ranges::none_of(seen.runWith, [&](const Traits& plainer) {
          return traits.hasAll(plainer);
        }))
      seen.runWith.push_back(traits);
    const std::uint64_t magnitude = std::bit_floor(count);
    isNew = isNew || seen.trials == 0;
    if (seen.isChanged &&
        (seen.trials < kTrialsForAChangedBlock || (seen.magnitudes & magnitude) == 0))
      newAtTheChange.push_back(block);
    ++seen.trials;
    seen.magnitudes |= magnitude;
  }
  const bool isDear = std::ranges::any_of(steps, [](const Step& step) {
    const Keys* keys = keysOf(step);
    return countOf(step) > kLargestVariedCount ||
           (keys != nullptr && keys->count() > verifying::kRareSizes.back().size.longestLoop);
  });
  if (isDear || (!isNew && newAtTheChange.empty())) return;
  for (const std::uint32_t block : newAtTheChange) {
    if (seen_[block].kept.empty()) reached_.push_back(block);
    seen_[block].kept.push_back(atTheChange_.size());
  }
  (newAtTheChange.empty() ? elsewhere_ : atTheChange_).push_back(steps);
}

} // namespace luaadv::real
