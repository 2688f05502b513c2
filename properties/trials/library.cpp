#include "properties/trials/library.hpp"

#include <algorithm>

namespace luaadv::properties {
namespace {

/// Before Lua 5.3 a position is an int, and some releases overflow near its ends.
constexpr std::int64_t kFarthestOldPosition = 1 << 30;
/// Single precision holds every position up to here.
constexpr std::int64_t kFarthestFloatPosition = 1 << 24;
/// No stack has room for so many.
constexpr std::int64_t kTooManyResults = INT32_MAX;

using Span = std::pair<std::int64_t, std::int64_t>;

struct Library {
  const Reference& table;
  const step::Call& call;
  const Dialect& dialect = table.dialect();

  static CallResult error() { return {.raises = true}; }
  /// No manual says what a position out of bounds does. From 5.3 on every release refuses it.
  std::optional<CallResult> outOfBounds() const {
    return dialect.modernLibrary ? std::optional(error()) : std::nullopt;
  }
  static __int128_t countOf(Span range) { return __int128_t{range.second} - range.first + 1; }

  Datum at(std::int64_t index) const {
    if (call.function == step::Function::Move && call.transfer == step::Transfer::In)
      return table.get(Datum::integer(index), step::Route::Behind);
    return table.get(Datum::integer(index), table.routeOfTheLibrary());
  }
  std::optional<std::vector<Datum>> itemsIn(Span range) const {
    if (countOf(range) > Reference::kLongestList) return std::nullopt;
    std::vector<Datum> items(static_cast<std::size_t>(std::max<__int128_t>(countOf(range), 0)));
    for (std::int64_t done = 0; Datum& item : items) item = at(range.first + done++);
    return items;
  }
  static CallResult storing(const std::vector<Datum>& items, std::int64_t first) {
    CallResult outcome;
    for (std::int64_t done = 0; const Datum item : items)
      outcome.stores.push_back({first + done++, item});
    return outcome;
  }
  /// With its defaults, 1 and the length.
  std::optional<Span> range() const {
    const auto last = call.last ? call.last : table.operatorLength();
    return last ? std::optional(Span{call.first.value_or(1), *last}) : std::nullopt;
  }

  std::optional<CallResult> insert(std::int64_t length) const {
    const std::int64_t position = call.first.value_or(length + 1);
    if (position < 1 || position > length + 1) return outOfBounds();
    auto items = itemsIn({position, length});
    if (!items) return std::nullopt;
    items->insert(items->begin(), call.value);
    return storing(*items, position);
  }

  std::optional<CallResult> remove(std::int64_t length) const {
    const std::int64_t position = call.first.value_or(length);
    if (position != length && (position < 1 || position - 1 > length)) return outOfBounds();
    // Just past the list, some releases erase what is there and others leave it.
    const bool isPast = position < 1 || position > length;
    if (isPast && !dialect.modernLibrary && !at(position).isNil()) return std::nullopt;
    auto items = itemsIn({position, std::max(position, length)});
    if (!items) return std::nullopt;
    const Datum removed = items->front();
    items->erase(items->begin());
    items->emplace_back();
    CallResult outcome = storing(*items, position);
    outcome.items = {removed};
    return outcome;
  }

  std::optional<CallResult> move() const {
    if (!call.first || !call.last) return std::nullopt;
    const Span from{*call.first, *call.last};
    if (countOf(from) > 0 && (countOf(from) > dialect.largestInteger ||
                              call.target + countOf(from) - 1 > dialect.largestInteger))
      return outOfBounds();
    // Two tables that share their items could overlap unseen.
    const bool twoTables = call.transfer >= step::Transfer::Out;
    const bool overlaps = call.target <= from.second && call.target + countOf(from) > from.first;
    if (twoTables && overlaps && dialect.modernLibrary &&
        table.handler(call.transfer == step::Transfer::Out ? Event::Index : Event::NewIndex) >
            step::Handler::Constant)
      return std::nullopt;
    const auto items = itemsIn(from);
    return items ? std::optional(storing(*items, call.target)) : std::nullopt;
  }

  std::optional<CallResult> concat(Span range) const {
    const auto isText = [](Datum item) { return item.isNumber() || item.isString(); };
    if (countOf(range) > 0 && !isText(at(range.first))) return error();
    const auto items = itemsIn(range);
    if (!items) return std::nullopt;
    return std::ranges::all_of(*items, isText) ? CallResult{.first = range.first, .items = *items}
                                               : error();
  }

  std::optional<CallResult> unpack(Span range) const {
    if (countOf(range) >= kTooManyResults) return outOfBounds();
    const auto items = itemsIn(range);
    return items ? std::optional(CallResult{.first = range.first, .items = *items}) : std::nullopt;
  }

  std::optional<CallResult> sort(std::int64_t length) const {
    auto items = itemsIn({1, length});
    if (!items) return std::nullopt;
    if (length < 2) return CallResult();
    // It reads back what it has written, and so must each handler.
    const bool leads = table.handler(Event::Index) > step::Handler::Constant &&
                       table.handler(Event::NewIndex) > step::Handler::Constant;
    for (std::int64_t index = 1; index <= length; ++index)
      if (at(index).sort != Sort::Integer || (!leads && table.get(Datum::integer(index)).isNil()))
        return std::nullopt;
    std::ranges::sort(*items, {}, &Datum::index);
    if (call.comparator == step::Comparator::Greater) std::ranges::reverse(*items);
    return storing(*items, 1);
  }

  bool canWrite(std::int64_t position) const {
    const auto within = [&](std::int64_t far) { return position >= -far && position <= far; };
    if (call.spelling == step::Spelling::Floats && !within(kFarthestFloatPosition)) return false;
    return position >= dialect.smallestInteger() && position <= dialect.largestInteger &&
           (dialect.modernLibrary || within(kFarthestOldPosition));
  }

  std::optional<CallResult> outcome() const {
    using enum step::Function;
    if (!canWrite(call.first.value_or(1)) || !canWrite(call.last.value_or(1)) ||
        !canWrite(call.target))
      return std::nullopt;
    if (call.function == Move) return move();
    if (call.function == Concat || call.function == Unpack) {
      if (!range()) return std::nullopt;
      return call.function == Concat ? concat(*range()) : unpack(*range());
    }
    const auto length = table.operatorLength();
    // Releases before Lua 5.4 overflow as they add 1 to the largest length.
    if (!length || *length < 0 || *length == dialect.largestInteger) return std::nullopt;
    return call.function == Insert   ? insert(*length)
           : call.function == Remove ? remove(*length)
                                     : sort(*length);
  }
};

} // namespace

std::optional<CallResult> outcomeOf(const Reference& table, const step::Call& call) {
  return Library{table, call}.outcome();
}

} // namespace luaadv::properties
