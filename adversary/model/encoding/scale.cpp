#include "adversary/model/encoding/scale.hpp"

#include "adversary/support/ranges.hpp"

#include <algorithm>

namespace luaadv::model {

Int Shape::beyondArray(const Counts& keys) const {
  std::vector<Int> beyond;
  beyond.reserve(keys.size());
  for (std::size_t band = 0; band < keys.size(); ++band)
    beyond.push_back(onlyIf(!covers[band], keys[band]));
  return sumOf(beyond);
}

Bool Shape::operator==(const Shape& other) const {
  std::vector<Bool> same;
  same.reserve(covers.size() + hashIs.size());
  for (std::size_t at = 0; at < covers.size(); ++at)
    same.push_back(iff(covers[at], other.covers[at]));
  for (std::size_t at = 0; at < hashIs.size(); ++at)
    same.push_back(iff(hashIs[at], other.hashIs[at]));
  return allOf(same);
}

ShapeIndex Shape::in(const Solution& solution) const {
  return {static_cast<std::size_t>(
              std::ranges::count_if(covers, [&](const Bool& held) { return solution[held]; })),
          solution.chosen(hashIs)};
}

std::vector<Int> hashSizesUpTo(const Rules& rules, std::uint64_t nodes) {
  std::vector<Int> sizes = {0};
  for (std::uint64_t size = hashSizeFor({.minHash = rules.minHash}, 1, 0, {});; size *= 2) {
    sizes.emplace_back(size);
    if (size >= nodes) return sizes;
  }
}

Scale Scale::of(const Problem& problem) {
  const Rules& rules = problem.rules;
  const KeySupply supply(problem);
  Scale scale{rules};
  for (Range range = 0; range < supply.ranges(); ++range)
    scale.bands.push_back({Band::Kind::Sizing, lastKeyOf(rules, range), supply.capacity[range]});
  for (const Range filler : supply.fillers)
    if (filler != kNoRange) scale.bands.push_back({Band::Kind::Far, lastKeyOf(rules, filler)});
  if (problem.space != Space::Permutation) scale.bands.push_back({Band::Kind::Outside});
  const std::uint32_t slots = supply.ranges() == 0 ? 0 : slotsThrough(rules, supply.ranges() - 1);
  scale.hashSizes =
      hashSizesUpTo(rules, hashSizeFor(rules, problem.n, slots, {OldNodes::SomeTombstones, true}));
  return scale;
}

Scale Scale::ofEverything(const Problem& problem) {
  constexpr std::uint64_t kMostNodes = std::uint64_t{1} << 32; // What the largest floor asks for.
  const Rules& rules = problem.rules;
  Scale scale{rules, {}, hashSizesUpTo(rules, kMostNodes)};
  for (Range range = 0; range < rangeCount(rules); ++range) {
    const std::int64_t upToN = std::int64_t{std::min(lastKeyOf(rules, range), problem.n)} -
                               std::max(firstKeyOf(rules, range), 1U) + 1;
    scale.bands.push_back({Band::Kind::Sizing, lastKeyOf(rules, range),
                           problem.space == Space::Permutation ? std::max<std::int64_t>(upToN, 0)
                                                               : keysIn(rules, range)});
  }
  if (problem.space != Space::Permutation) scale.bands.push_back({Band::Kind::Outside});
  return scale;
}

Scale Scale::mergedUpTo(std::uint32_t slots) const {
  Scale merged = *this;
  const Shape array = shape(Sizes{slots});
  for (std::size_t band = 1; band < bands.size() && array.covers[band].value() == 1; ++band) {
    merged.bands[1].supply = *merged.bands[0].supply + *merged.bands[1].supply;
    merged.bands.erase(merged.bands.begin());
  }
  return merged;
}

Int Scale::slotsThroughBand(std::size_t band) const {
  return bands[band].lastKey + (1 - firstIndex(rules));
}

Shape Scale::shape(ShapeIndex index) const {
  Shape fixed{.array = index.bandsInArray == 0 ? 0 : slotsThroughBand(index.bandsInArray - 1),
              .hash = hashSizes.at(index.hash)};
  for (std::size_t band = 0; band < bands.size(); ++band)
    fixed.covers.emplace_back(band < index.bandsInArray);
  for (std::size_t at = 0; at < hashSizes.size(); ++at) fixed.hashIs.emplace_back(at == index.hash);
  return fixed;
}

Shape Scale::shape(Sizes sizes) const {
  ShapeIndex index;
  for (std::size_t band = 0; band < bands.size(); ++band)
    if (bands[band].kind == Band::Kind::Sizing && slotsThroughBand(band).value() <= sizes.array)
      index.bandsInArray = band + 1;
  while (hashSizes.at(index.hash).value() != sizes.hash) ++index.hash;
  return shape(index);
}

Shape Scale::someShape(Script& script, const std::string& name) const {
  Shape some{std::vector<Bool>(bands.size()), script.choice(name + "_hash_size", hashSizes.size()),
             script.declare<Int>(name + "_array"), script.declare<Int>(name + "_hash")};
  const auto requireBetween = [&](const Bool& atLeast, const Int& size, const Int& lower,
                                  const Int& upper) {
    script.require(ifElse(atLeast, size >= upper, size <= lower));
  };
  Bool coversNext = false;
  std::optional<std::size_t> nextSizing;
  for (std::size_t band = bands.size(); band-- > 0;) {
    if (bands[band].kind == Band::Kind::Sizing) {
      const auto covers = script.declare<Bool>(name + "_covers_" + std::to_string(band));
      if (nextSizing)
        requireBetween(coversNext, some.array, slotsThroughBand(band),
                       slotsThroughBand(*nextSizing));
      else
        script.require(some.array <= slotsThroughBand(band));
      script.require(implies(coversNext, covers));
      coversNext = covers;
      nextSizing = band;
    }
    some.covers[band] = coversNext;
  }
  if (nextSizing) requireBetween(coversNext, some.array, 0, slotsThroughBand(*nextSizing));
  script.require(nextSizing ? some.array >= 0 : some.array == 0);
  script.require(within(0, some.hash, hashSizes.back()));
  for (std::size_t at = 0; at < hashSizes.size(); ++at)
    script.require(implies(some.hashIs[at], within(hashSizes[at], some.hash, hashSizes[at])));
  return some;
}

Counts Scale::someCounts(Script& script, const std::string& name) const {
  Counts counts;
  for (std::size_t band = 0; band < bands.size(); ++band) {
    const auto& supply = bands[band].supply;
    counts.push_back(supply && supply->value() == 0
                         ? 0
                         : script.declare<Int>(name + "_" + std::to_string(band)));
  }
  script.require(offers(counts));
  return counts;
}

Bool Scale::offers(const Counts& keys) const {
  std::vector<Bool> each;
  each.reserve(bands.size());
  for (std::size_t band = 0; band < bands.size(); ++band)
    each.push_back(keys[band] >= 0 &&
                   (bands[band].supply ? keys[band] <= *bands[band].supply : true));
  return allOf(each);
}

Range Scale::rangeOfBand(std::size_t band) const {
  if (bands[band].kind == Band::Kind::Outside) return kNoRange;
  return rangeOf(rules, Value::integer(*bands[band].lastKey.value()));
}

Census Scale::census(std::span<const std::int64_t> keys) const {
  Census census{};
  for (std::size_t band = 0; band < bands.size(); ++band) {
    auto left = static_cast<std::uint32_t>(keys[band]);
    const Range last = rangeOfBand(band);
    if (bands[band].kind == Band::Kind::Blurred)
      for (Range range = band == 0 ? 0 : rangeOfBand(band - 1) + 1; range < last; ++range) {
        census[range] = std::min(left, keysIn(rules, range));
        left -= census[range];
      }
    census[last] += left;
  }
  return census;
}

std::vector<std::int64_t> valuesOf(const Counts& counts, const Solution& solution) {
  return mapped(counts, [&](const Int& count) { return solution[count]; });
}

} // namespace luaadv::model
