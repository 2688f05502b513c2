#include "adversary/real/review/change.hpp"

#include "adversary/real/review/allocation_sites.hpp"
#include "adversary/support/parallel.hpp"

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

double distanceOf(const PlacedChange& change) { return std::abs(std::log(change.ratio.value)); }

/// At the nearest size that both sides have.
std::vector<CostPlace> placesOfInstructions(const CostChange& change, const PairedCounts& located,
                                            std::size_t subject, const Patch& patch) {
  const auto& before = located.ladder(Side::Base, subject).sizes;
  const auto& now = located.ladder(Side::Patched, subject).sizes;
  for (auto size = std::reverse_iterator(now.upper_bound(change.n)); size != now.rend(); ++size)
    if (const auto old = before.find(size->first); old != before.end())
      return placesOf(patch, {&old->second.profile, &size->second.profile}, change.direction());
  return {};
}

/// At a quick size if that will do. None unless they explain half of the change.
std::vector<CostPlace> placesOfBytes(const CostChange& change, const NamedCase& subject,
                                     const Instruments& instruments) {
  constexpr std::int64_t kQuickSize = 4096;
  for (const std::int64_t n : std::set{std::min(change.n, kQuickSize), change.n}) {
    const auto sites = parallelMap(kSides.size(), kSides.size(), [&](std::size_t at) {
      return allocationSites(instruments.plain[kSides.at(at)], instruments.symbols, subject, n);
    });
    double gain = 0;
    for (const auto& [place, bytes] : sites[0]) gain -= static_cast<double>(bytes);
    for (const auto& [place, bytes] : sites[1]) gain += static_cast<double>(bytes);
    const double expected =
        (static_cast<double>(change.amount.patched) - static_cast<double>(change.amount.base)) *
        static_cast<double>(n) / static_cast<double>(change.n);
    if (2 * gain / expected >= 1)
      return placesOf(instruments.patch, {sites.data(), &sites[1]}, change.direction());
  }
  return {};
}

/// A step, or a collection that starts, can pass for a power. And collisions make a true one too
/// rough for any curve to fit. So the sides have to part over several doublings, and what the
/// dearer side adds is then named by its slope.
void holdGrowthToTheRatio(PlacedChange& change) {
  constexpr double kRiseOfAPower = 1.2;     // Of the ratio, in two of the doublings at least.
  constexpr double kSteepestRoughPower = 2; // More is a square that has only just begun.
  const bool rises = change.direction() == Direction::Up;
  const Side dearer = rises ? Side::Patched : Side::Base;
  const Side cheaper = rises ? Side::Base : Side::Patched;
  const auto& more = change.curve[dearer];
  const auto& less = change.curve[cheaper];
  const auto ratioAt = [&](std::int64_t size) {
    return static_cast<double>(more.at(size)) / static_cast<double>(less.at(size));
  };
  const std::int64_t n = change.n;
  const std::int64_t from = n >> kDoublingsOfAPower;
  int steps = 0;
  for (std::int64_t size = from; size <= n; size *= 2) {
    if (!more.contains(size) || !less.contains(size)) return;
    if (size > from && ratioAt(size) > kRiseOfAPower * ratioAt(size / 2)) ++steps;
  }
  if (steps < 2 || ratioAt(n) < 2 * ratioAt(from)) {
    if (change.changesGrowth()) change.growth = {};
    return;
  }
  const auto addedAt = [&](std::int64_t size) {
    return (ratioAt(size) - 1) * static_cast<double>(less.at(size));
  };
  const double slope = ratioAt(from) > 1
                           ? std::log2(addedAt(n) / addedAt(from)) / kDoublingsOfAPower
                           : kSteepestRoughPower;
  const Growth named =
      Growth::power(std::clamp(std::round(2 * slope) / 2, 1.5, kSteepestRoughPower));
  // Any power would have doubled the cheaper side's cost for each n.
  if (less.at(n) >= less.at(from) << (kDoublingsOfAPower + 1)) return;
  if (change.growth[dearer].isUnclear() || change.growth[dearer] > named)
    change.growth[dearer] = named;
  if (change.growth[cheaper].isUnclear()) change.growth[cheaper] = {Growth::Order::Linear};
}

} // namespace

bool PlacedChange::changesGrowth() const {
  constexpr double kLeastStepOfAPower = 0.5; // Short ladders miss by a quarter.
  const auto [less, more] = std::minmax(growth.base, growth.patched);
  return more.isPower() &&
         (isAlone || (!less.isUnclear() && more.exponent - less.exponent >= kLeastStepOfAPower));
}

std::string PlacedChange::cause() const { return places.empty() ? "" : places[0].function; }

PlacedChange placed(const CostChange& change, const PairedCounts& measured,
                    const PairedCounts& located, std::size_t subject,
                    const Instruments& instruments) {
  PlacedChange result{change, measured.cases()[subject]};
  const std::string& name = result.subject.name;
  result.isOrdinary =
      !result.subject.isOurs || !(name.starts_with("found-") || name.starts_with("paper-"));
  // A step among small sizes can pass for a power. The dearer side cannot have the lesser growth
  // unless the two cross farther on, which nothing here has shown.
  if (const auto& [before, now] = change.growth;
      !before.isUnclear() && !now.isUnclear() &&
      (change.direction() == Direction::Up ? now < before : before < now))
    result.growth = {};
  result.withoutLibrary = change.measure == Measure::Instructions && measured.estimatesTheLibrary();
  for (const Side side : kSides)
    for (const auto& [n, size] : measured.ladder(side, subject).sizes)
      if (change.measure == measured.measure() && n <= change.n)
        result.curve[side][n] = size.mean();
  holdGrowthToTheRatio(result);
  if (change.measure == Measure::Bytes)
    result.places = placesOfBytes(change, result.subject, instruments);
  for (CostPlace& place : placesOfInstructions(change, located, subject, instruments.patch)) {
    // Where instructions moved says little of why memory or time did, unless the patch is there.
    if (change.measure != Measure::Instructions) {
      place.share = 0;
      if (!place.touched ||
          std::ranges::count(result.places, place.function, &CostPlace::function) > 0)
        continue;
    }
    result.places.push_back(std::move(place));
  }
  return result;
}

bool outranks(const PlacedChange& change, const PlacedChange& other) {
  const auto rankOf = [](const PlacedChange& one) {
    return std::tuple(one.effect >= Effect::Better, !one.isAccepted, one.changesGrowth(),
                      one.isOrdinary, one.measure != Measure::Time, distanceOf(one));
  };
  return rankOf(change) > rankOf(other);
}

bool haveOneCause(const PlacedChange& change, const PlacedChange& leader) {
  return change.measure == leader.measure && change.direction() == leader.direction() &&
         (change.cause() == leader.cause() || sharesItsPlaces(change, leader));
}

bool isNoNews(const PlacedChange& change, std::span<const PlacedChange> known, double tolerance) {
  return std::ranges::any_of(known, [&](const PlacedChange& other) {
    return other.effect >= Effect::Better && haveOneCause(change, other) &&
           (other.isOrdinary || !change.isOrdinary) &&
           (other.changesGrowth() ||
            distanceOf(change) <= distanceOf(other) + std::log1p(tolerance));
  });
}

std::vector<PlacedChange> groupedByCause(std::vector<PlacedChange> changes) {
  std::ranges::stable_sort(changes, outranks);
  std::vector<PlacedChange> leaders;
  for (PlacedChange& change : changes) {
    // What is accepted must not pass for part of what is not.
    const auto leader = std::ranges::find_if(leaders, [&](const PlacedChange& one) {
      return haveOneCause(change, one) && (one.isAccepted || !change.isAccepted);
    });
    if (leader == leaders.end())
      leaders.push_back(std::move(change));
    else
      leader->alike.emplace_back(change.subject.name, change.ratio);
  }
  const auto falls = std::ranges::stable_partition(
      leaders, [](const PlacedChange& change) { return change.direction() == Direction::Up; });
  std::ranges::reverse(falls);
  return leaders;
}

} // namespace luaadv::real
