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

/// Collisions make a ladder too rough for any curve to fit, or too steep. But if the ratio doubles over its last
/// three doublings, what the dearer side adds is plainly a power, which its slope names.
void nameARoughPower(PlacedChange& change) {
  constexpr double kSteepestRoughPower = 2; // More is a square that has only just begun.
  const bool rises = change.direction() == Direction::Up;
  const Side dearer = rises ? Side::Patched : Side::Base;
  const auto& more = change.curve[dearer];
  const auto& less = change.curve[rises ? Side::Base : Side::Patched];
  const std::int64_t n = change.n;
  const std::int64_t from = n >> kDoublingsOfAPower;
  if (!more.contains(from) || !less.contains(from)) return;
  const auto ratioAt = [&](std::int64_t size) {
    return static_cast<double>(more.at(size)) / static_cast<double>(less.at(size));
  };
  if (ratioAt(from) <= 1 || ratioAt(n) < 2 * ratioAt(from)) return;
  const auto addedAt = [&](std::int64_t size) {
    return static_cast<double>(more.at(size) - less.at(size));
  };
  const double exponent = std::round(2 * std::log2(addedAt(n) / addedAt(from)) / kDoublingsOfAPower) / 2;
  if (exponent <= 1) return;
  if (Growth& growth = change.growth[dearer]; growth.isUnclear() || growth > Growth::power(exponent))
    growth = Growth::power(std::min(exponent, kSteepestRoughPower));
  // Any power would have doubled the other side's cost for each n.
  Growth& cheaper = change.growth[rises ? Side::Base : Side::Patched];
  if (cheaper.isUnclear() && less.at(n) < less.at(from) << (kDoublingsOfAPower + 1))
    cheaper = {Growth::Order::Linear};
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
  nameARoughPower(result);
  // Nor is it a new power unless the two sides part: a collection that starts can look like one.
  const auto earlier = measured.firstRatio(subject, change.n >> kDoublingsOfAPower);
  if (earlier && result.changesGrowth() && std::abs(std::log2(change.ratio.value / *earlier)) < 1)
    result.growth = {};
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
