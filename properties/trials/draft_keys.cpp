#include "properties/trials/draft.hpp"
#include "properties/trials/tuning.hpp"

#include <algorithm>

namespace luaadv::properties {

using drawing::kLooks;

void Draft::write(const Keys& keys, Datum value) {
  step::Write write{keys, value, swarm.drawRoute(random, keys.origin)};
  if (!state.reference.allows(write)) write.route = step::Route::Index;
  if (keys.count() > 1 && random.chance(0.5)) write.pace = swarm.drawPace(random);
  if (!state.reference.allows(write)) write.pace = step::Pace::None;
  add(write);
}

Datum Draft::liveKey() {
  for (int look = 0; look < kLooks && !state.written.empty(); ++look) {
    const Keys& keys = random.pick(state.written);
    const Datum key = keys.at(keys.first + keys.direction() * between(0, keys.count() - 1));
    if (!key.isFresh() && !state.reference.get(key).isNil()) return key;
  }
  return swarm.drawKey(random);
}

Keys Draft::absentKeys() {
  Keys keys = swarm.drawRun(random);
  if (keys.direction() < 0) keys = keys.part(keys.last, keys.first);
  const int highest = longestRun(keys.origin.sort);
  while (keys.last < highest && !state.reference.get(keys.at(keys.first)).isNil())
    keys = keys.part(keys.first + 1, keys.last + 1);
  for (int turn = keys.first + 1; turn <= keys.last; ++turn)
    if (!state.reference.get(keys.at(turn)).isNil()) keys.last = turn - 1;
  return keys;
}

void Draft::setKey() {
  const Datum key = swarm.drawKey(random);
  write(key, swarm.drawValue(random));
}

void Draft::setRun() {
  const Keys keys = swarm.drawRun(random);
  write(keys, swarm.drawValue(random));
}

void Draft::overwrite() {
  const Datum key = liveKey();
  write(key, swarm.drawValue(random));
}

void Draft::deleteLive() { write(liveKey(), {}); }

void Draft::deleteAny() { write(swarm.drawKey(random), {}); }

void Draft::deleteRun() {
  if (state.written.empty() || random.chance(0.5)) return write(swarm.drawRun(random), {});
  // All but its ends, which a shrinking array part must then move.
  const Keys& keys = random.pick(state.written);
  const int kept = between(0, between(0, keys.count() - 1));
  const int atStart = between(0, kept);
  write(keys.part(keys.first + keys.direction() * atStart,
                  keys.last - keys.direction() * (kept - atStart)),
        {});
}

void Draft::revive() {
  const Datum key = state.removed.isNil() ? swarm.drawKey(random) : state.removed;
  write(key, swarm.drawValue(random));
}

void Draft::scratchKeys() {
  for (int left = between(1, kLooks); left > 0; --left) {
    const Datum key = swarm.drawKey(random);
    write(key, swarm.drawValue(random));
    write(key, {});
  }
}

void Draft::getKey() {
  const Keys keys = random.chance(0.5) ? swarm.drawRun(random) : Keys::only(liveKey());
  add(step::Read{keys, swarm.drawRoute(random, keys.origin)});
}

void Draft::traverse() {
  step::Walk walk{anyOf(step::Iterator::Called)};
  if (swarm.has(Feature::Switches) && random.chance(0.5)) walk.iterator = step::Iterator::Coroutine;
  if (swarm.has(Feature::Api) && random.chance(drawing::kSometimes))
    walk.iterator = step::Iterator::Api;
  if (swarm.has(Feature::Edits)) walk.edit = anyOf(step::Edit::RemoveAll);
  walk.pace = swarm.drawPace(random);
  if (!state.reference.allows(walk)) walk.pace = step::Pace::None;
  add(walk);
}

void Draft::audit() {
  const std::size_t count = std::min<std::size_t>(state.written.size(), drawing::kAuditedWrites);
  const step::Route route = swarm.drawRoute(random);
  for (const Keys& keys : std::span(state.written).last(count)) add(step::Read{keys, route});
  // Keys that were never written may be taken for some that were.
  add(step::Read{swarm.drawRun(random), route});
  add(step::Read{Keys::only(swarm.drawKey(random)), route});
  add(step::Walk{anyOf(step::Iterator::Called)});
  add(step::Length::Checked);
}

void Draft::collide() {
  const HashPart& hash = state.model.hashPart();
  if (hash.size() == 0 || hash.size() > drawing::kLargestSteeredHash) return setKey();
  auto node = static_cast<std::uint32_t>(random.below(hash.size()));
  for (int look = 0; look < kLooks && hash.nodes()[node].isFree(); ++look)
    node = static_cast<std::uint32_t>(random.below(hash.size()));
  const int reach = kLooks * static_cast<int>(hash.size());
  for (int number = between(-reach, reach), left = reach; left > 0; ++number, --left) {
    const Value key = Value::integer(number);
    if (hash.home(key) == node && !state.model.fitsArray(key) && state.model.peek(key).isNil())
      return write(Datum::integer(number), swarm.drawValue(random));
  }
}

void Draft::rehash() {
  if (state.model.sizes().hash + state.model.sizes().array > drawing::kLargestSteeredHash) return;
  Table ahead = state.model;
  const int first = between(1, drawing::kLargestSteeredHash);
  int last = first;
  while (last < first + 2 * static_cast<int>(drawing::kLargestSteeredHash) &&
         !ahead.set(Value::integer(-last), kTrue))
    ++last;
  if (last > first) write({Datum::integer(0), -1, first, last - 1}, swarm.drawValue(random));
  if (swarm.has(Feature::Length)) takeLength();
  const Keys keys = absentKeys();
  write(keys.part(keys.first, keys.first), swarm.drawValue(random));
}

void Draft::moveTheEnd() {
  constexpr int kNearby = 6; // Past the few slots that `#` tries around its hint.
  const std::int64_t slots = state.model.sizes().array;
  const std::int64_t end = random.chance(0.5) ? state.reference.length().value_or(slots) : slots;
  const int first = std::max(1, between(end - 1, end + 2));
  const int last = std::max(1, first + (random.chance(0.5) ? 0 : between(-kNearby, kNearby)));
  write({Datum::integer(0), 1, first, last},
        random.chance(0.5) ? swarm.drawValue(random) : Datum{});
}

void Draft::shapeTheArray() {
  enum class Holes : std::uint8_t { None, Comb, UpperHalf };
  enum class Sequel : std::uint8_t { None, Pop, EmptyTheStart };
  const int longest = std::max(swarm.longestLoop(), random.chance(0.5) ? drawing::kRoomyShape : 0);
  const auto top = static_cast<int>(std::bit_floor(static_cast<unsigned>(longest)));
  const Holes holes = anyOf(Holes::UpperHalf);
  const int nearTop = top / 2 + (holes == Holes::UpperHalf ? 0 : between(-1, 2));
  const int count = std::max(4, random.chance(0.5) ? nearTop : swarm.drawCount(random));
  const Datum zero = Datum::integer(0);
  write({zero, 1, 1, count}, swarm.drawValue(random));
  if (holes == Holes::Comb) {
    const int stride = between(1, 3);
    const int last = between(1, count / stride);
    write({zero, stride, between(1, between(1, last)), last}, {});
  }
  if (holes == Holes::UpperHalf)
    write({zero, 1, count / 2 + between(0, 2), count - between(1, kLooks) % (count / 2)}, {});
  if (holes != Holes::None && random.chance(0.5))
    write({zero, 1, count - between(0, 2), count}, {});
  if (random.chance(drawing::kOften)) takeLength();
  // What follows trusts the hint, while there are keys beyond it.
  const Sequel sequel = anyOf(Sequel::EmptyTheStart);
  if (sequel == Sequel::Pop)
    for (int key = count / 2 + 1; key >= count / 2; --key) {
      write(Datum::integer(key), {});
      add(step::Length::Unchecked);
    }
  if (sequel == Sequel::EmptyTheStart) write({zero, 1, 1, count / 2}, {});
  if (sequel == Sequel::EmptyTheStart || random.chance(0.5))
    write({zero, -1, 1, between(1, kLooks)}, swarm.drawValue(random));
  if (random.chance(0.5)) add(step::Walk{});
}

void Draft::closeAGap() {
  const Datum zero = Datum::integer(0);
  const int end = (1 << between(2, 4)) + (random.chance(0.5) ? 0 : between(-1, 1));
  const int gap = between(1, 2);
  write({zero, 1, 1, end - gap}, swarm.drawValue(random));
  // With room in the hash part, the key stays there.
  if (random.chance(0.5)) write({zero, -1, 1, between(1, kLooks)}, kTrueDatum);
  write(Datum::integer(end + 1), kTrueDatum);
  add(step::Plug{gap + 1});
}

void Draft::mendHoles() {
  const int half = 1 << between(1, 5);
  const int count = between(half + 1, 2 * half);
  write({Datum::integer(0), 1, 1, count}, Datum::integer(0));
  for (int left = kLooks; left > 0; --left) {
    const int first = between(random.chance(drawing::kOften) ? half : 1, count);
    const Keys holes{Datum::integer(0), 1, first,
                     std::min(count, first + between(0, between(0, 2)))};
    add(step::Write{holes, {}});
    add(step::Length::Unchecked);
    add(step::Write{random.chance(0.5) ? holes : holes.part(holes.last, holes.first),
                    Datum::integer(0)});
    add(step::Length::Checked);
  }
}

void Draft::churn() {
  constexpr int kFewestKeys = 3;
  const Keys keys = swarm.drawRun(random).part(1, between(kFewestKeys, drawing::kMostChurnedKeys));
  const step::Churn churn{keys, between(1, drawing::kMostChurnTurns), between(1, drawing::kSeeds)};
  if (!state.reference.allows(churn)) write(keys, {});
  add(churn);
}

void Draft::writeBadKey() {
  const step::Route route = swarm.drawRoute(random);
  add(step::BadWrite{anyOf(step::BadKey::NegatedNaN),
                     random.chance(0.5) ? swarm.drawValue(random) : Datum{},
                     route == step::Route::Computed ? step::Route::Index : route});
}

void Draft::takeLength() {
  const step::Length rare = anyOf(step::Length::RawApi);
  const bool isRare = swarm.has(Feature::Api) && random.chance(0.5) && state.reference.allows(rare);
  add(isRare ? rare : anyOf(step::Length::Unchecked));
}

void Draft::chase() {
  if (random.chance(drawing::kChaseShare)) return add(step::Chase{random.chance(0.5)});
  if (random.chance(0.5)) return add(step::Plug{swarm.drawCount(random)});
  moveTheEnd();
  add(step::Length::Checked);
}

void Draft::resume() {
  add(step::Resume{liveKey().normal(), random.chance(0.5), swarm.drawPace(random)});
}

void Draft::callMethod() {
  add(step::Method{between(1, longestRun(Sort::Repeat)), swarm.drawCount(random) - 1,
                   swarm.has(Feature::Proxies) ? between(0, 3) : 0});
}

void Draft::stray() { add(step::Stray{}); }

} // namespace luaadv::properties
