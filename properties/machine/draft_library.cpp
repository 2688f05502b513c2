#include "properties/machine/draft.hpp"
#include "properties/machine/tuning.hpp"

#include <algorithm>

namespace luaadv {

step::Start Draft::drawStart() {
  std::vector<step::Maker> makers;
  for (std::size_t at = 0; at < step::kMakerFeatures.size(); ++at)
    if (swarm.has(step::kMakerFeatures[at])) makers.push_back(static_cast<step::Maker>(at));
  if (makers.empty()) return {};

  step::Start start{random.pick(makers)};
  const auto some = [&](int most) {
    return random.chance(machine::kSometimes) ? 0 : std::min(most, swarm.drawCount(random));
  };
  if (start.maker == step::Maker::Create || start.maker == step::Maker::New) {
    start.slots = some(INT32_MAX);
    start.nodes = some(INT32_MAX);
    return start;
  }
  const double holes =
      random.chance(machine::kSometimes) ? random.pick(machine::kFeatureShares) : 0;
  const Datum value = swarm.drawValue(random);
  for (int index = 1, items = some(machine::kMostItems); index <= items; ++index)
    start.items.push_back(random.chance(holes) ? Datum{} : value.inTurn(index));
  if (start.maker == step::Maker::Constructor) {
    if (random.chance(0.5)) start.spread = between(0, std::ssize(start.items));
    for (int left = some(machine::kMostFields); left > 0; --left) {
      const step::Field field{swarm.drawKey(random),
                              random.chance(holes) ? Datum{} : swarm.drawValue(random)};
      start.fields.push_back(field);
      if (!state.reference.allows(start)) start.fields.pop_back();
    }
  }
  return state.reference.allows(start) ? start : step::Start{};
}

void Draft::start() {
  step::Start start = drawStart();
  if (swarm.has(Feature::Weak) && random.chance(machine::kOften))
    start.weakness = anyOf(step::Weakness::Both);
  if (!state.reference.allows(start)) start.weakness = step::Weakness::Keys;
  add(start);
}

void Draft::startAgain() {
  audit();
  start();
}

void Draft::clear() {
  if (random.chance(machine::kSometimes)) add(step::Whole::Clear);
}

void Draft::useAsList() {
  enum class Use : std::uint8_t { Edit, EditAtTheEnd, Grow, Whole, Unpack };
  const std::int64_t length = state.reference.length().value_or(0);
  const auto lastCall = swarm.has(Feature::Library) ? step::ListCall::Remove : step::ListCall::Pop;
  const int times = random.chance(0.5) ? 1 : swarm.drawCount(random);
  switch (const Use use = anyOf(swarm.has(Feature::Library) ? Use::Unpack : Use::Grow)) {
  case Use::Edit:
  case Use::EditAtTheEnd:
    add(step::ListEdit{anyOf(lastCall), use == Use::Edit ? between(0, length + 1) : 0, times,
                       swarm.drawValue(random)});
    break;
  case Use::Grow:
    add(step::ListEdit{step::ListCall::Append, 0, times, swarm.drawValue(random)});
    break;
  case Use::Whole: add(anyOf(step::Whole::Ipairs)); break;
  case Use::Unpack: {
    const int first = between(0, length + 1);
    add(step::Unpack{first, first + times - 1});
  }
  }
  add(step::Read{{Datum::integer(0), 1, std::max(0, between(length - 2, length)),
                  static_cast<int>(length) + 1}});
}

void Draft::move() {
  const int count = swarm.drawCount(random);
  const int first = between(0, count);
  const int target = between(0, 2 * count);
  add(step::Move{first, first + count - 1, target});
  add(step::Read{{Datum::integer(0), 1, target, target + count}});
}

void Draft::handle() {
  // The table is used first, so that the metatable is known to lack the field.
  const Datum key =
      random.chance(0.5) || state.removed.isNil() ? swarm.drawKey(random) : state.removed;
  for (const bool on : {false, random.chance(0.5)}) {
    add(step::Handle{anyOf(Event::NewIndex), on});
    write(key, random.chance(0.5) ? swarm.drawValue(random) : Datum{});
    add(step::Read{Keys::only(key)});
  }
}

void Draft::govern() {
  const Event event = anyOf(swarm.has(Feature::LaterEvents) ? Event::Mode : Event::Equal);
  const Datum name = Datum::of(event);
  add(step::Govern{event});
  write(name, state.reference.get(name).isNil() ? handlerOf(event) : Datum{});
  add(step::Govern{event});
}

} // namespace luaadv
