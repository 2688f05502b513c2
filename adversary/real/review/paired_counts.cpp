#include "adversary/real/review/paired_counts.hpp"

namespace luaadv {

PairedCounts::PairedCounts(Counters counters, std::span<const NamedCase> cases,
                           const Budget& budget)
    : sides_(forBoth([&](Side side) {
        return CountedSide{counters[side], std::vector<CountedLadder>(cases.size())};
      })),
      cases_(cases), budget_(budget) {}

void PairedCounts::climb() { climbTogether(cases_, {&sides_.base, &sides_.patched}, budget_); }

void PairedCounts::count(std::span<const CountWish> wishes) {
  fulfil(wishes, cases_, {&sides_.base, &sides_.patched}, budget_);
}

std::optional<double> PairedCounts::firstRatio(std::size_t subject, std::int64_t n) const {
  const auto& before = ladder(Side::Base, subject).sizes;
  const auto& now = ladder(Side::Patched, subject).sizes;
  if (!before.contains(n) || !now.contains(n)) return std::nullopt;
  const double ratio = pairedRatio(std::span(now.at(n).bySeed).first(1), before.at(n).bySeed,
                                   sides_.base.counter->trifle())
                           .value;
  // A run that was cut short may have been far the dearer, but never the cheaper.
  return (ratio > 1 ? before : now).at(n).cutShort ? std::nullopt : std::optional(ratio);
}

PairedCounts::Compared PairedCounts::compare(double tolerance) {
  return compareCounts(cases_, sides_.patched, sides_.base, tolerance, budget_);
}

PairedCounts::Compared PairedCounts::compareAt(std::vector<CountWish> wishes, double tolerance) {
  return compareCountsAt(std::move(wishes), cases_, sides_.patched, sides_.base, tolerance,
                         budget_);
}

CostChange PairedCounts::changeOf(std::size_t subject, CostKind kind, const CountChange& amount,
                                  const PairedCounts& located,
                                  const Instruments& instruments) const {
  CostChange change{cases_[subject], kind, amount,
                    forBoth([&](Side side) { return ladder(side, subject).estimate().growth; })};
  // A step among small sizes can pass for a power. The dearer side cannot have the lesser growth
  // unless the two cross farther on, which nothing here has shown.
  if (auto& [before, now] = change.growth;
      !before.isUnclear() && !now.isUnclear() &&
      (change.direction() == Direction::Up ? now < before : before < now))
    change.growth = {};
  change.withoutLibrary =
      kind == CostKind::Instructions && sides_.base.counter != instruments.callgrind.base;
  const auto& before = located.ladder(Side::Base, subject).sizes;
  const auto& now = located.ladder(Side::Patched, subject).sizes;
  for (auto size = std::reverse_iterator(now.upper_bound(amount.n)); size != now.rend(); ++size)
    if (const auto old = before.find(size->first); old != before.end()) {
      change.places = placesOf(instruments.patch, {&old->second.profile, &size->second.profile},
                               change.direction());
      change.cutShort =
          kind == CostKind::Instructions && (old->second.cutShort || size->second.cutShort);
      break;
    }
  return change;
}

} // namespace luaadv
