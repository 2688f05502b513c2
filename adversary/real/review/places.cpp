#include "adversary/real/review/places.hpp"

#include <algorithm>

namespace luaadv::real {
namespace {

constexpr std::size_t kPlacesByCost = 2;
constexpr std::size_t kMostPlaces = 6;
/// Of the places that the patch does not touch, those with less say nothing.
constexpr double kLeastShare = 0.02;

struct LineTally {
  double gain = 0;
  Both<std::uint32_t> number{};
};

struct FunctionTally {
  double gain = 0;
  double instructions = 0;                ///< On both sides.
  std::map<std::string, LineTally> lines; ///< By their code, since their numbers shift.
};

using Tallies = std::map<std::pair<std::string, std::string>, FunctionTally>;

Tallies talliesOf(const Patch& patch, const Both<const CountsByLine*>& profiles,
                  Direction direction) {
  Tallies tallies;
  for (const Side side : kSides) {
    const double sign = (side == Side::Patched) == (direction == Direction::Up) ? 1 : -1;
    for (const auto& [place, count] : *profiles[side]) {
      const TreeLine where{patch.tree(side).keyOf(place.file), place.line};
      const CLine& source = patch.at(side, where);
      FunctionTally& function =
          tallies[{where.file, place.symbol.empty() ? source.function : place.symbol}];
      LineTally& line = function.lines[source.code];
      function.instructions += static_cast<double>(count);
      function.gain += sign * static_cast<double>(count);
      line.gain += sign * static_cast<double>(count);
      if (line.number[side] == 0) line.number[side] = place.line;
    }
  }
  return tallies;
}

} // namespace

std::string CostPlace::text() const {
  if (where.file.empty()) return function;
  return where.file + ":" + std::to_string(where.line) + (function.empty() ? "" : " " + function);
}

std::vector<CostPlace> placesOf(const Patch& patch, const Both<const CountsByLine*>& profiles,
                                Direction direction) {
  const Tallies tallies = talliesOf(patch, profiles, direction);
  std::vector<const Tallies::value_type*> ranked;
  double total = 0;
  for (const auto& entry : tallies) {
    total += std::max(entry.second.gain, 0.0);
    ranked.push_back(&entry);
  }
  std::ranges::stable_sort(ranked, std::greater{}, [](const auto* entry) {
    return std::pair(std::max(entry->second.gain, 0.0), entry->second.instructions);
  });
  std::vector<CostPlace> places;
  for (const auto* entry : ranked) {
    const auto& [file, function] = entry->first;
    const LineTally& line = std::ranges::max_element(entry->second.lines, {}, [](const auto& one) {
                              return one.second.gain;
                            })->second;
    const Side side = line.number.patched != 0 ? Side::Patched : Side::Base;
    const CostPlace place{{file, line.number[side]},
                          side,
                          function,
                          total > 0 ? std::max(entry->second.gain, 0.0) / total : 0,
                          patch.touches(file, function)};
    if (place.touched || place.share >= kLeastShare) places.push_back(place);
  }
  const auto rest =
      places.begin() + static_cast<std::ptrdiff_t>(std::min(kPlacesByCost, places.size()));
  if (const auto touched = std::find_if(rest, places.end(), std::mem_fn(&CostPlace::touched));
      touched != places.end())
    std::rotate(rest, touched, touched + 1);
  places.resize(std::min(places.size(), kMostPlaces));
  return places;
}

} // namespace luaadv::real
