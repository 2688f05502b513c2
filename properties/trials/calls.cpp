#include "properties/trials/calls.hpp"

#include "properties/trials/library.hpp"
#include "properties/trials/tuning.hpp"

#include <algorithm>

namespace luaadv::properties {
namespace {

class CallDrawer {
public:
  CallDrawer(const Reference& table, Random& random)
      : dialect_(table.dialect()), length_(table.operatorLength().value_or(0)), random_(random) {}

  step::Call draw(step::Function function, Datum value) {
    using enum step::Function;
    step::Call call{function};
    if (function == Insert) call.value = random_.chance(drawing::kRarely) ? Datum{} : value;
    if (function == Sort) call.comparator = anyOf(step::Comparator::Truthy, random_);
    if (function == Concat) call.separator = anyOf(step::Separator::Long, random_);
    if (function != Sort && (function == Move || random_.chance(drawing::kOften)))
      call.first = position();
    if (function == Move || (function >= Concat && function != Sort && random_.chance(0.5)))
      call.last = random_.chance(0.5) ? position() : near(call.first.value_or(1));
    if (function == Move) {
      call.target =
          random_.chance(0.5) ? position() : near(*(random_.chance(0.5) ? call.first : call.last));
      call.transfer = anyOf(step::Transfer::In, random_);
      if (random_.chance(drawing::kRarely))
        reachALimit(call);
      else if (random_.chance(drawing::kSometimes))
        overlapNearZero(call);
    }
    if (random_.chance(drawing::kSometimes)) call.spelling = anyOf(step::Spelling::Floats, random_);
    call.byUserdata = random_.chance(drawing::kRarely);
    call.strict = random_.chance(0.5);
    return call;
  }

private:
  std::int64_t within(__int128_t number) const {
    return static_cast<std::int64_t>(
        std::clamp<__int128_t>(number, dialect_.smallestInteger(), dialect_.largestInteger));
  }
  std::int64_t near(std::int64_t place) {
    const std::int64_t reach = random_.chance(drawing::kOften) ? 1 : 3;
    return within(__int128_t{place} + random_.between(-reach, reach));
  }
  /// About as many items as an integer can count, or a target that ends about where they end.
  void reachALimit(step::Call& call) {
    const std::int64_t largest = dialect_.largestInteger;
    const std::array<std::int64_t, 4> firsts = {0, 1, -1, dialect_.smallestInteger()};
    const std::int64_t first = random_.pick(firsts);
    const std::int64_t span = random_.chance(0.5) ? near(largest) : random_.between(0, 3);
    call.first = first;
    call.last = within(__int128_t{first} + span);
    call.target = random_.chance(0.5) ? near(largest - span) : random_.pick(firsts);
  }
  /// Here a position that is compared without its sign is out of order.
  void overlapNearZero(step::Call& call) {
    call.first = random_.between(-3, 0);
    call.last = *call.first + random_.between(1, 4);
    call.target = near(*call.first);
  }
  std::int64_t position() {
    if (random_.chance(drawing::kRarely)) {
      // Each of these is a small position again once it is cut to a narrower type.
      const std::array<std::int64_t, 8> far = {dialect_.largestInteger,
                                               dialect_.largestInteger,
                                               dialect_.smallestInteger(),
                                               1 << 8,
                                               1 << 16,
                                               INT32_MAX,
                                               INT32_MIN,
                                               std::int64_t{1} << 32};
      return near(random_.pick(far));
    }
    if (random_.chance(drawing::kSometimes))
      return random_.between(1, std::clamp<std::int64_t>(length_, 1, Reference::kLongestList));
    return near(random_.chance(0.5) ? 1 : within(__int128_t{length_} + random_.between(0, 1)));
  }

  const Dialect& dialect_;
  std::int64_t length_;
  Random& random_;
};

} // namespace

step::Call drawCall(step::Function function, const Reference& table, Datum value, Random& random) {
  CallDrawer drawer(table, random);
  step::Call call = drawer.draw(function, value);
  for (int left = drawing::kLooks; left > 0 && !table.allows(call); --left)
    call = drawer.draw(function, value);
  return call;
}

Steps readsAfter(const step::Call& call, const Reference& table) {
  const auto outcome = outcomeOf(table, call);
  if (!outcome || outcome->stores.empty()) return {};
  const Dialect& dialect = table.dialect();
  std::int64_t first = outcome->stores.front().index;
  std::int64_t last = outcome->stores.back().index;
  if (first > dialect.smallestInteger()) --first;
  if (last < dialect.largestInteger) ++last;
  const bool isNear = first >= 0 && last <= kFarthestNearKey;
  const Keys keys =
      isNear ? Keys{Datum::integer(0), 1, static_cast<int>(first), static_cast<int>(last)}
             : Keys{Datum::integer(first), 1, 0, static_cast<int>(last - first)};
  Steps reads = {step::Read{keys}};
  if (call.transfer == step::Transfer::Out || table.handles(Event::NewIndex))
    reads.emplace_back(step::Read{keys, step::Route::Behind});
  return reads;
}

} // namespace luaadv::properties
