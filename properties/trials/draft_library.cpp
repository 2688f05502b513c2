#include "properties/trials/calls.hpp"
#include "properties/trials/draft.hpp"
#include "properties/trials/tuning.hpp"

#include <algorithm>

namespace luaadv::properties {

step::Start Draft::drawStart() {
  std::vector<step::Maker> makers;
  for (std::size_t at = 0; at < step::kMakerFeatures.size(); ++at)
    if (swarm.has(step::kMakerFeatures[at])) makers.push_back(static_cast<step::Maker>(at));
  if (makers.empty()) return {};

  step::Start start{random.pick(makers)};
  const auto some = [&](int most) {
    return random.chance(drawing::kSometimes) ? 0 : std::min(most, swarm.drawCount(random));
  };
  if (presizes(start.maker)) {
    start.slots = some(INT32_MAX);
    start.nodes = some(INT32_MAX);
    return start;
  }
  const double holes =
      random.chance(drawing::kSometimes) ? random.pick(drawing::kFeatureShares) : 0;
  const Datum value = swarm.drawValue(random);
  for (int index = 1, items = some(drawing::kMostItems); index <= items; ++index)
    start.items.push_back(random.chance(holes) ? Datum{} : value.inTurn(index));
  if (!start.items.empty() && random.chance(drawing::kRarely)) start.items.back() = {};
  if (start.maker == step::Maker::Constructor) {
    if (random.chance(0.5)) start.spread = between(0, std::ssize(start.items));
    for (int left = some(drawing::kMostFields); left > 0; --left) {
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
  if (swarm.has(Feature::Weak) && random.chance(drawing::kOften))
    start.weakness = anyOf(step::Weakness::BothReversed);
  if (!state.reference.allows(start)) start.weakness = step::Weakness::Keys;
  add(start);
}

void Draft::startAgain() {
  audit();
  start();
}

void Draft::clear() {
  if (random.chance(drawing::kSometimes)) add(step::Whole::Clear);
}

void Draft::call(step::Function function) {
  const step::Call call = drawCall(function, state.reference, swarm.drawValue(random), random);
  add(call);
  for (Step& read : readsAfter(call, state.reference)) add(std::move(read));
}

void Draft::useAsList() {
  enum class Use : std::uint8_t { Edit, EditAtTheEnd, Grow, Ipairs, Call, OtherCall };
  const std::int64_t length = state.reference.length().value_or(0);
  const auto lastCall = swarm.has(Feature::Library) ? step::ListCall::Remove : step::ListCall::Pop;
  const int times = random.chance(0.5) ? 1 : swarm.drawCount(random);
  switch (const Use use = anyOf(swarm.has(Feature::Library) ? Use::OtherCall : Use::Grow)) {
  case Use::Edit:
  case Use::EditAtTheEnd:
    add(step::ListEdit{anyOf(lastCall), use == Use::Edit ? between(0, length + 1) : 0, times,
                       swarm.drawValue(random)});
    break;
  case Use::Grow:
    add(step::ListEdit{step::ListCall::Append, 0, times, swarm.drawValue(random)});
    break;
  case Use::Ipairs: add(step::Whole::Ipairs); break;
  case Use::Call:
  case Use::OtherCall: call(anyOf(step::Function::Sort));
  }
  add(step::Read{{Datum::integer(0), 1, std::max(0, between(length - 2, length)),
                  static_cast<int>(length) + 1}});
}

void Draft::move() { call(step::Function::Move); }

void Draft::sort() {
  // As many are short as long.
  const int longest = std::min(drawing::kLongestAdversarialSort, 4 << between(0, 10));
  const int count = between(longest / 2, longest);
  const int seed = between(1, drawing::kSeeds);
  if (const step::Disorder disorder{count, anyOf(step::Disorder::Answer::Random), seed};
      random.chance(drawing::kSometimes) && state.reference.allows(disorder))
    return add(disorder);
  const auto sortSome = [&](int items) {
    const step::Comparator comparator = random.chance(drawing::kSometimes)
                                            ? step::Comparator::None
                                            : anyOf(step::Comparator::Truthy);
    add(step::Sorting{items, anyOf(step::Sorting::Order::Adversary),
                      anyOf(step::Sorting::Element::Object), comparator,
                      comparator > step::Comparator::Nil ? anyOf(step::Callee::Busy)
                                                         : step::Callee::Plain,
                      random.chance(0.5) ? 1 : between(1, between(1, items)), seed});
  };
  sortSome(count);
  for (int left = drawing::kShortSortsInATrial; left > 0; --left)
    sortSome(between(2, drawing::kLongestCrossedList));
}

void Draft::misuse() { add(step::Misuse{between(0, drawing::kSeeds)}); }

void Draft::callMetamethods() {
  constexpr std::array kResults = {0, 1, 5};
  add(step::Metacall{between(0, drawing::kSeeds), random.pick(kResults)});
}

void Draft::handle() {
  // The table is used first, so that the metatable is known to lack the field.
  const Datum key =
      random.chance(0.5) || state.removed.isNil() ? swarm.drawKey(random) : state.removed;
  const step::Handler last =
      swarm.has(Feature::Proxies) ? step::Handler::Table : step::Handler::Constant;
  for (const step::Handler handler : {step::Handler::None, anyOf(last)}) {
    add(step::Handle{.event = anyOf(Event::NewIndex),
                     .handler = handler,
                     .inANewMetatable = random.chance(drawing::kSometimes)});
    if (swarm.has(Feature::BadKeys)) writeBadKey();
    write(key, random.chance(0.5) ? swarm.drawValue(random) : Datum{});
    add(step::Read{Keys::only(key)});
    if (handler > step::Handler::Constant) add(step::Read{Keys::only(key), step::Route::Behind});
  }
  if (!random.chance(drawing::kSometimes)) return;
  add(step::Unhandle{});
  add(step::Read{Keys::only(key)});
}

void Draft::govern() {
  const Event event = anyOf(swarm.has(Feature::LaterEvents) ? Event::Mode : Event::Equal);
  const Datum name = Datum::of(event);
  const step::Govern govern{event, event != Event::Mode && swarm.has(Feature::UserdataProxies) &&
                                       random.chance(0.5)};
  add(govern);
  write(name, state.reference.get(name).isNil() ? handlerOf(event) : Datum{});
  add(govern);
}

} // namespace luaadv::properties
