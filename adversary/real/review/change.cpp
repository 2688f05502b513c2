#include "adversary/real/review/change.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv::real {
namespace {

/// Where most of a change lies in functions that another has too, the two have one cause.
bool sharesItsPlaces(const PlacedChange& change, const PlacedChange& leader) {
  double shared = 0;
  for (const CostPlace& place : change.places)
    if (std::ranges::any_of(leader.places, [&](const CostPlace& other) {
          return other.function == place.function && other.share > 0;
        }))
      shared += place.share;
  return shared >= 0.5;
}

/// Where instructions moved says little of why memory or time did, unless the patch is there.
std::string leadingFunction(const PlacedChange& change) {
  const auto place = std::ranges::find_if(change.places, [&](const CostPlace& one) {
    return change.measure == Measure::Instructions || one.touched;
  });
  return place == change.places.end() ? "" : place->function;
}

} // namespace

PlacedChange placed(const CostChange& change, const PairedCounts& located, std::size_t subject,
                    const Patch& patch) {
  PlacedChange result{change, located.cases()[subject]};
  // A step among small sizes can pass for a power. The dearer side cannot have the lesser growth
  // unless the two cross farther on, which nothing here has shown.
  if (const auto& [before, now] = change.growth;
      !before.isUnclear() && !now.isUnclear() &&
      (change.direction() == Direction::Up ? now < before : before < now))
    result.growth = {};
  result.withoutLibrary = change.measure == Measure::Instructions && located.estimatesTheLibrary();
  const auto& before = located.ladder(Side::Base, subject).sizes;
  const auto& now = located.ladder(Side::Patched, subject).sizes;
  for (auto size = std::reverse_iterator(now.upper_bound(change.n)); size != now.rend(); ++size)
    if (const auto old = before.find(size->first); old != before.end()) {
      result.places =
          placesOf(patch, {&old->second.profile, &size->second.profile}, change.direction());
      break;
    }
  return result;
}

bool haveOneCause(const PlacedChange& change, const PlacedChange& leader) {
  return change.measure == leader.measure && change.direction() == leader.direction() &&
         (leadingFunction(change) == leadingFunction(leader) || sharesItsPlaces(change, leader));
}

bool isAmongTheWorse(const PlacedChange& change, std::span<const PlacedChange> known) {
  return std::ranges::any_of(known, [&](const PlacedChange& other) {
    return other.effect == Effect::Worse && haveOneCause(change, other);
  });
}

std::vector<PlacedChange> groupedByCause(std::vector<PlacedChange> changes) {
  std::ranges::stable_sort(changes, std::greater{}, [](const PlacedChange& change) {
    return std::abs(std::log(change.ratio.value));
  });
  std::vector<PlacedChange> leaders;
  for (PlacedChange& change : changes) {
    const auto leader = std::ranges::find_if(
        leaders, [&](const PlacedChange& one) { return haveOneCause(change, one); });
    if (leader == leaders.end())
      leaders.push_back(std::move(change));
    else
      leader->alike.emplace_back(change.subject.name, change.ratio);
  }
  std::ranges::stable_sort(leaders, std::greater{},
                           [](const PlacedChange& change) { return change.ratio.value; });
  return leaders;
}

} // namespace luaadv::real
