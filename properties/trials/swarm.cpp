#include "properties/trials/swarm.hpp"

#include "properties/sequences.hpp"
#include "properties/trials/tuning.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv::properties {
namespace {

using KeyFamily = std::vector<Keys>;

/// Of the sorts that no loop can make, so many members exist.
constexpr int kNames = 40;
constexpr int kBuiltins = 5;
constexpr int kUserdata = 3;
constexpr int kObjectsAsValues = 3;

Keys runOf(Datum origin, std::int64_t scale = 1) {
  return {origin, scale, 0, longestRun(origin.sort)};
}

/// These may all share one chain, which a long run would take too long to build.
Keys shortRunOf(Datum origin, std::int64_t scale) {
  return {origin, scale, 0, drawing::kMostCollidingKeys};
}

KeyFamily membersOf(Sort sort, std::size_t count) {
  KeyFamily group;
  for (std::size_t index = 0; index < count; ++index)
    group.push_back({{sort, static_cast<std::int64_t>(index)}});
  return group;
}

/// Floats at the edges of the integers and of their own range, and neighbours that hash alike.
std::vector<Datum> oddFloats(const Dialect& dialect) {
  std::vector<Datum> floats;
  for (const double size : {0.0, 1.0, HUGE_VAL, 0x1p31, 0x1p32, 0x1p53, 0x1p63, 0x1p64, 0x1p100,
                            0x1p63 - 1024, 0x1p31 - 0.5, 1e308, 5e-324, 0x1p-126, 0.1,
                            0.1 + 0x1p-56, 1 + 0x1p-52, 1 - 0x1p-53, 1 + 0x1p-23})
    for (const double number : {size, -size})
      if (!dialect.singlePrecision || std::isinf(number) || size < 0x1p127)
        floats.push_back(Datum::real(number));
  return floats;
}

KeyFamily integersAtLimits(const Dialect& dialect) {
  constexpr int kNeighbours = 4;
  KeyFamily group = {{Datum::integer(dialect.largestInteger), -1, 0, kNeighbours},
                     {Datum::integer(dialect.smallestInteger()), 1, 0, kNeighbours}};
  // Where a narrower type would wrap, or a double round.
  for (const int bits : {8, 16, 31, 32, 53, 62})
    for (const std::int64_t edge : {std::int64_t{1} << bits, -(std::int64_t{1} << bits)})
      group.push_back({Datum::integer(edge - 1), 1, 0, kNeighbours});
  return group;
}

KeyFamily singles(const std::vector<Datum>& keys) {
  KeyFamily group;
  for (const Datum key : keys) group.push_back({key});
  return group;
}

/// The very ends, which would be rare among all their neighbours.
KeyFamily extremes(const Dialect& dialect) {
  return singles({Datum::integer(dialect.largestInteger), Datum::integer(dialect.smallestInteger()),
                  Datum::integer(-1), Datum::integer(0), Datum::real(-0.0), Datum::real(0x1p63),
                  Datum::real(-0x1p63), Datum::real(HUGE_VAL)});
}

KeyFamily scatteredNumbers(Random& random) {
  std::vector<Datum> keys(kNames);
  for (Datum& key : keys) {
    const Value number = randomKey(random, false);
    key = number.kind == Kind::Float ? Datum::real(number.asDouble())
                                     : Datum::integer(number.asInteger());
  }
  return singles(keys);
}

std::vector<KeyFamily> keyFamilies(const Dialect& dialect, Random& random) {
  const Datum zero = Datum::integer(0);
  const Datum near = Datum::integer(random.between(-2, 2));
  const std::int64_t power = std::int64_t{1} << random.between(2, random.chance(0.5) ? 6 : 40);
  std::vector<KeyFamily> all = {
      {runOf(zero), runOf(near, random.between(2, 3))},
      {runOf(zero, -1)},
      {shortRunOf(near, power), shortRunOf(near, power - 1)},
      {shortRunOf(near, random.chance(0.5) ? kCollidingStride : -kCollidingStride)},
      {runOf(Datum::real(0.0)), runOf(zero)},
      {runOf(Datum::real(0.5)), runOf(Datum::real(-0.25), -1)},
      scatteredNumbers(random),
      integersAtLimits(dialect),
      extremes(dialect),
      singles(oddFloats(dialect)),
      membersOf(Sort::Boolean, 2),
      membersOf(Sort::Name, random.chance(0.5) ? kNames : kOddNames.size()),
      membersOf(Sort::Builtin, kBuiltins),
      membersOf(Sort::Userdata, kUserdata)};
  KeyFamily limits = integersAtLimits(dialect); // With the floats that equal them, or nearly.
  for (const Datum number : oddFloats(dialect)) limits.push_back({number});
  all.push_back(limits);
  for (const Sort sort : {Sort::Text, Sort::Text, Sort::Repeat, Sort::LongHead, Sort::LongMiddle,
                          Sort::LongTail, Sort::Table, Sort::Closure, Sort::Coroutine,
                          Sort::Pointer, Sort::FreshTable, Sort::FreshClosure})
    all.push_back({runOf({sort})});
  return all;
}

} // namespace

Swarm::Swarm(const Dialect& dialect, int longest, Random& random)
    : longest_(longest), oddNumbers_(oddFloats(dialect)) {
  const double share = random.pick(drawing::kFeatureShares);
  for (const Feature feature : kFeatures)
    features_.add(feature, dialect.features.has(feature) && random.chance(share));
  for (const Keys& edge : integersAtLimits(dialect)) oddNumbers_.push_back(edge.origin);

  std::vector<KeyGroup> all = keyFamilies(dialect, random);
  std::erase_if(all, [&](const KeyGroup& group) {
    return !dialect.features.hasAll(featuresOf(group[0].origin.sort));
  });
  if (random.chance(drawing::kOften)) groups_.push_back({runOf(Datum::integer(0))});
  for (int left = random.pick(drawing::kKeyGroups); left > 0 || groups_.empty(); --left)
    groups_.push_back(random.pick(all));

  for (int left = random.pick(drawing::kValueSorts); left > 0; --left) {
    constexpr auto kLast = static_cast<std::int64_t>(Sort::FreshClosure);
    auto sort = static_cast<Sort>(random.between(1, kLast));
    // False is the one value that a test for nil can get wrong.
    if (has(Feature::Booleans) && random.chance(0.5)) sort = Sort::Boolean;
    if (has(Feature::Fresh) && random.chance(0.5)) sort = Sort::FreshTable;
    if (dialect.features.hasAll(featuresOf(sort))) valueSorts_.push_back(sort);
  }
  if (valueSorts_.empty()) valueSorts_.push_back(Sort::Integer);
}

int Swarm::drawCount(Random& random) const {
  const std::int64_t count = random.between(1, random.between(1, longest_));
  // Sizes change at powers of two.
  const auto power = static_cast<std::int64_t>(std::bit_floor(static_cast<unsigned>(count)));
  return static_cast<int>(random.chance(drawing::kSometimes) ? power + random.between(0, 1)
                                                             : count);
}

const Keys& Swarm::drawSource(Random& random) const { return random.pick(random.pick(groups_)); }

int Swarm::highestTurn(const Keys& source) const { return std::min(source.last, 2 * longest_); }

Datum Swarm::drawKey(Random& random) const {
  const Keys& source = drawSource(random);
  return source.at(static_cast<int>(random.between(0, highestTurn(source))));
}

Keys Swarm::drawRun(Random& random) const {
  const Keys& source = drawSource(random);
  const int highest = highestTurn(source);
  const int first =
      std::min(highest, random.chance(0.5) ? 1 : static_cast<int>(random.between(0, longest_)));
  const int last = std::min(highest, first + drawCount(random) - 1);
  return random.chance(drawing::kSometimes) ? source.part(last, first) : source.part(first, last);
}

Datum Swarm::drawValue(Random& random) const {
  const Sort sort = random.pick(valueSorts_);
  switch (sort) {
  case Sort::Boolean: return {sort, random.chance(drawing::kOften) ? 0 : 1};
  case Sort::Float: return drawOddNumber(random);
  case Sort::Event:
  case Sort::Handler: return {Sort::Handler};
  case Sort::Table:
  case Sort::Closure:
  case Sort::Builtin:
  case Sort::Coroutine:
  case Sort::Userdata:
  case Sort::Pointer: return {sort, random.between(0, kObjectsAsValues - 1)};
  default: return {sort, random.between(0, 2 * kNames)};
  }
}

step::Route Swarm::drawRoute(Random& random, Datum key) const {
  if (has(Feature::ExternalStrings) && key.isShortString() && random.chance(0.5))
    return has(Feature::Api) ? step::Route::ExternalByApi : step::Route::External;
  if (has(Feature::Api) && key.sort == Sort::Integer && random.chance(drawing::kSometimes))
    return random.chance(0.5) ? step::Route::Api : step::Route::ApiIndex;
  if (has(Feature::Api) && key.isCString() && random.chance(drawing::kSometimes))
    return step::Route::Field;
  if (has(Feature::Api) && random.chance(drawing::kSometimes))
    return key.sort == Sort::Pointer ? step::Route::ApiPointer : step::Route::ApiKey;
  if (has(Feature::UserdataProxies) && random.chance(drawing::kSometimes))
    return step::Route::Userdata;
  if (has(Feature::Environments) && key.isIdentifier() && random.chance(0.5))
    return random.chance(0.5) ? step::Route::Global : step::Route::Upvalue;
  if (has(Feature::Raw) && random.chance(0.5)) return step::Route::Raw;
  return random.chance(drawing::kSometimes) ? step::Route::Computed : step::Route::Index;
}

step::Pace Swarm::drawPace(Random& random) const {
  constexpr std::array kPaces = {std::pair(Feature::Holes, step::Pace::Length),
                                 std::pair(Feature::CollectorSteps, step::Pace::CollectorStep),
                                 std::pair(Feature::CollectorSteps, step::Pace::CollectorStep),
                                 std::pair(Feature::Collections, step::Pace::Collection)};
  const auto& [feature, pace] = random.pick(kPaces);
  return has(feature) ? pace : step::Pace::None;
}

} // namespace luaadv::properties
