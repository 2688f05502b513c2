#include "adversary/real/review/steered_trials.hpp"

#include "adversary/real/verify/tuning.hpp"
#include "adversary/support/ranges.hpp"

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
/// The counters would end a run at their own limit, which would look like trouble.
constexpr double kNoLimitSeconds = 1000;

} // namespace

SteeredTrials::SteeredTrials(const BlockCounter& counter, const PatchCoverage& changed)
    : counter_(counter), seen_(counter.map().blocks.size()) {
  for (const ChangedLine& line : changed.lines)
    if (line.side == Side::Patched) lines_.push_back(line);
  for (const auto& blocks :
       lines_.empty() ? changed.functions : mapped(lines_, &ChangedLine::blocks))
    for (const std::uint32_t block : blocks) seen_[block].isChanged = true;
}

Interpreter SteeredTrials::interpreterOf(const BlockCounter& counter) {
  return counter.counting(0, kNoLimitSeconds);
}

void SteeredTrials::stopWatching() {
  const std::scoped_lock lock(mutex_);
  watches_ = false;
  toRepeat_ = atTheChange_.size();
}

SteeringTally SteeredTrials::tally() const {
  const std::scoped_lock lock(mutex_);
  const auto run = std::ranges::count_if(lines_, [&](const ChangedLine& line) {
    return std::ranges::any_of(line.blocks,
                               [&](std::uint32_t block) { return seen_[block].trials > 0; });
  });
  return {atTheChange_.size() + elsewhere_.size(), varied_, static_cast<std::size_t>(run),
          lines_.size()};
}

std::set<TreeLine> SteeredTrials::linesRunWithout(const Traits& traits) const {
  const std::scoped_lock lock(mutex_);
  std::set<TreeLine> found;
  for (const ChangedLine& line : lines_)
    for (const std::uint32_t block : line.blocks)
      for (const Traits& trial : seen_[block].runWith)
        if (!trial.features.hasAny(traits.features) && !trial.ways.hasAny(traits.ways))
          found.insert(line.where);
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
  std::unique_lock lock(mutex_);
  if (toRepeat_ > 0) return Trial{atTheChange_[--toRepeat_]};
  const Steps* picked = pickParent(random);
  if (picked == nullptr || !random.chance(kVariedShare)) return std::nullopt;
  const Steps parent = *picked;
  ++varied_;
  lock.unlock();
  return varyTrial(dialect, parent, random);
}

std::string SteeredTrials::watched(const std::string& call) const {
  const std::scoped_lock lock(mutex_);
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
  const std::scoped_lock lock(mutex_);
  bool isNew = false;
  std::vector<std::uint32_t> newAtTheChange;
  Traits traits;
  for (const Step& step : steps) traits.add(traitsOf(step));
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
