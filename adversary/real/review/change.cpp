#include "adversary/real/review/change.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv {
namespace {

/// Where most of a change lies in functions that another has too, the two have one cause.
bool sharesItsPlaces(const CostChange& change, const CostChange& leader) {
  double shared = 0;
  for (const CostPlace& place : change.places)
    if (std::ranges::any_of(leader.places, [&](const CostPlace& other) {
          return other.function == place.function && other.share > 0;
        }))
      shared += place.share;
  return shared >= 0.5;
}

/// Where instructions moved says little of why memory or time did, unless the patch is there.
std::string leadingFunction(const CostChange& change) {
  const auto place = std::ranges::find_if(change.places, [&](const CostPlace& one) {
    return change.kind == CostKind::Instructions || one.touched;
  });
  return place == change.places.end() ? "" : place->function;
}

} // namespace

bool haveOneCause(const CostChange& change, const CostChange& leader) {
  return change.kind == leader.kind && change.direction() == leader.direction() &&
         (leadingFunction(change) == leadingFunction(leader) || sharesItsPlaces(change, leader));
}

bool isAmongTheWorse(const CostChange& change, std::span<const CostChange> known,
                     double tolerance) {
  return std::ranges::any_of(known, [&](const CostChange& other) {
    return other.amount.ratio.isWorse(tolerance) && haveOneCause(change, other);
  });
}

std::vector<CostChange> groupedByCause(std::vector<CostChange> changes) {
  std::ranges::stable_sort(changes, std::greater{}, [](const CostChange& change) {
    return std::abs(std::log(change.amount.ratio.value));
  });
  std::vector<CostChange> leaders;
  for (CostChange& change : changes) {
    const auto leader = std::ranges::find_if(
        leaders, [&](const CostChange& one) { return haveOneCause(change, one); });
    if (leader == leaders.end())
      leaders.push_back(std::move(change));
    else
      leader->alike.emplace_back(change.subject.name, change.amount.ratio);
  }
  std::ranges::stable_sort(leaders, std::greater{},
                           [](const CostChange& change) { return change.amount.ratio.value; });
  return leaders;
}

} // namespace luaadv
