// Reference::allows: each step is taken only where every manual agrees on its outcome.
#include "properties/trials/library.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_set>
#include <utility>

namespace luaadv::properties {
namespace {

/// Loops make floats only where single precision still holds quarters.
constexpr double kLargestFloatInLoops = 1 << 21;
/// Within any interpreter's registers and stack.
constexpr int kMostArguments = 100;
// These keep a step cheap and its text short.
constexpr std::size_t kMostKeysBetweenCollections = 24;
constexpr std::size_t kMostKeysBetweenSteps = 1000;
constexpr int kMostExternalKeys = 50;

struct Precondition {
  const Reference& table;
  const Dialect& dialect = table.dialect();

  bool fits(__int128_t number) const {
    return number <= dialect.largestInteger && number >= dialect.smallestInteger();
  }
  bool isExact(Datum datum) const {
    if (datum.sort == Sort::Integer) return fits(datum.index);
    if (datum.sort != Sort::Float || !dialect.singlePrecision) return true;
    return static_cast<double>(static_cast<float>(datum.asDouble())) == datum.asDouble();
  }
  bool isExact(const Keys& keys) const {
    const Datum origin = keys.origin;
    const int highest = std::max(keys.first, keys.last);
    if (std::min(keys.first, keys.last) < 0 || highest > longestRun(origin.sort)) return false;
    const __int128_t reach = __int128_t{keys.scale} * highest;
    if (origin.isNil() || !isExact(origin) || !fits(reach)) return false;
    if (origin.sort == Sort::Integer) return fits(origin.index + reach);
    if (origin.sort != Sort::Float) return keys.scale == 1 && (origin.index == 0 || highest == 0);
    return highest == 0 || (exactInteger(4 * origin.asDouble()) &&
                            std::abs(origin.asDouble()) + std::abs(static_cast<double>(reach)) <
                                kLargestFloatInLoops);
  }
  bool areAbsent(const Keys& keys) const {
    bool absent = isExact(keys) && !keys.origin.isFresh();
    if (absent)
      keys.forEachTurn([&](int turn) { absent = absent && table.get(keys.at(turn)).isNil(); });
    return absent;
  }
  bool isUnhandled() const {
    return !table.handles(Event::Index) && !table.handles(Event::NewIndex);
  }
  static bool affords(step::Pace pace, std::size_t turns) {
    if (pace == step::Pace::Collection) return turns <= kMostKeysBetweenCollections;
    return pace == step::Pace::None || turns <= kMostKeysBetweenSteps;
  }
  bool canTake(const Keys& keys, step::Route route) const {
    const auto fitsAnInt = [&](int turn) { return std::in_range<int>(keys.at(turn).index); };
    switch (route) {
    case step::Route::Api:
    case step::Route::ApiIndex: // They take an int before Lua 5.3.
      return keys.origin.sort == Sort::Integer &&
             (dialect.modernLibrary || (fitsAnInt(keys.first) && fitsAnInt(keys.last)));
    case step::Route::Field: return keys.origin.isCString();
    case step::Route::ApiPointer: return keys.origin.sort == Sort::Pointer;
    case step::Route::Upvalue:
    case step::Route::Global:
    case step::Route::Method: return keys.origin.isIdentifier();
    case step::Route::External:
    case step::Route::ExternalByApi:
      return keys.origin.isShortString() && keys.count() <= kMostExternalKeys;
    default: return true;
    }
  }
  /// What a weak table shares with the one behind does not fade.
  bool keepsClearOfFading(const step::Call& call, const CallResult& outcome) const {
    if (!table.isWeak()) return true;
    return table.fading() == 0 && !call.byUserdata &&
           std::ranges::none_of(outcome.stores,
                                [](const auto& one) { return one.value.isFresh(); });
  }

  /// The order of a constructor's assignments is undefined, so no key may come twice.
  bool operator()(const step::Start& start) const {
    const auto items = std::ssize(start.items);
    if (start.spread > std::min<std::int64_t>(items, kMostArguments)) return false;
    if (start.maker != step::Maker::Constructor &&
        (!start.fields.empty() || items > (packs(start.maker) ? kMostArguments : 0)))
      return false;
    std::unordered_set<Datum, DatumHash> seen;
    for (const auto& [key, value] : start.fields) {
      const Datum normal = key.normal();
      const bool isItem = normal.sort == Sort::Integer && normal.index > 0 && normal.index <= items;
      if (isItem || !isExact(key) || !isExact(value) || !seen.insert(normal).second) return false;
    }
    return std::ranges::all_of(start.items, [&](Datum item) { return isExact(item); });
  }
  bool operator()(const step::Write& write) const {
    return isExact(write.keys) && isExact(write.value) && canTake(write.keys, write.route) &&
           write.route != step::Route::Method &&
           affords(write.pace, static_cast<std::size_t>(write.keys.count()));
  }
  bool operator()(const step::WitnessedWrite& write) const {
    return table.isPlain() && (*this)(write.unwitnessed()) && !write.value.isNil() &&
           write.route != step::Route::Behind &&
           (write.keys.origin.sort == Sort::FreshTable || write.value.sort == Sort::FreshTable);
  }
  bool operator()(const step::Read& read) const {
    if (read.route == step::Route::Method) { // Only a call tells what it has found.
      const Datum found = table.get(read.keys.origin, read.route);
      if (table.isFading({}, found) || (!found.isNil() && found.sort != Sort::FreshClosure))
        return false;
    }
    return isExact(read.keys) && !read.keys.origin.isFresh() && canTake(read.keys, read.route);
  }
  bool operator()(const step::BadWrite& write) const {
    // Lua 5.1 refuses such a key before it looks for a handler. An error would end a handler in C.
    const bool isDefined =
        isUnhandled() ||
        (dialect.modernLibrary && table.handler(Event::NewIndex) != step::Handler::Function);
    return isDefined && isExact(write.value) &&
           (write.route == step::Route::Index || write.route == step::Route::Raw ||
            write.route == step::Route::ApiKey);
  }
  bool operator()(step::Length length) const {
    if (length == step::Length::Checked || length == step::Length::Unchecked) return true;
    return (isRaw(length) ? table.length() : table.operatorLength()).has_value();
  }
  bool operator()(const step::Plug& plug) const {
    return table.isPlain() && affords(step::Pace::Length, static_cast<std::size_t>(plug.times));
  }
  bool operator()(const step::Walk& walk) const {
    if (walk.iterator == step::Iterator::Pairs && table.handles(Event::Pairs))
      return walk.edit == step::Edit::None && walk.pace == step::Pace::None;
    return affords(walk.pace, table.entries().size());
  }
  bool operator()(const step::Resume& resume) const {
    const Datum key = resume.key;
    // `next` takes a key only in the form that it gives.
    if (key.isFresh() || key != key.normal() || !isExact(key)) return false;
    // Lua 5.2 to 5.5 know a dead key by its address, which a copy of a long string may now have.
    if (key.isLong() && table.mayHoldDeadKeys()) return false;
    if (!resume.removed) return table.fading() == 0;
    return table.fading() == 0 && !table.get(key).isNil() &&
           (resume.pace == step::Pace::None || !key.isLong());
  }
  bool operator()(const step::ListEdit& edit) const {
    const auto length = table.length();
    if (!table.isPlain() || !length || edit.times < 1 || !isExact(edit.value)) return false;
    if (edit.position != 0 &&
        (isByHand(edit.call) || *length + edit.times > Reference::kLongestList))
      return false;
    if (adds(edit.call)) return !edit.value.isNil() && edit.position <= *length + 1;
    return std::max(edit.position, 1) <= *length - edit.times + 1;
  }
  bool operator()(step::Whole call) const {
    const bool endless =
        dialect.modernLibrary && table.handler(Event::Index) == step::Handler::Constant;
    return call == step::Whole::Clear || (table.fading() == 0 && !endless);
  }
  bool operator()(const step::Call& call) const {
    const auto outcome = outcomeOf(table, call);
    return outcome && isExact(call.value) && keepsClearOfFading(call, *outcome) &&
           (call.strict || !outcome->raises) && (dialect.modernLibrary || !call.byUserdata);
  }
  bool operator()(const step::Handle& handle) const {
    const bool isIndexing = handle.event == Event::Index || handle.event == Event::NewIndex;
    const step::Handler only =
        handle.event == Event::Length ? step::Handler::Constant : step::Handler::Function;
    const bool isFunction =
        handle.handler == step::Handler::Constant || handle.handler == step::Handler::Function;
    return !table.isWeak() && fits(handle.length) &&
           (isFunction || handle.callee == step::Callee::Plain) &&
           (dialect.modernLibrary || std::abs(handle.length) <= Reference::kLongestList) &&
           (isIndexing || handle.handler == step::Handler::None || handle.handler == only);
  }
  bool operator()(step::Unhandle) const { return !table.isWeak(); }
  bool operator()(const step::Bulk& bulk) const { return isSound(bulk, dialect); }
  bool operator()(const step::Sorting& sorting) const { return isSound(sorting, dialect); }
  bool operator()(step::LongString string) const {
    return string.count >= 1 && string.count < 2 << dialect.mostBits;
  }
  bool operator()(const step::Disorder&) const { return dialect.modernLibrary; }
  bool operator()(const step::Govern& govern) const {
    const Datum held = table.get(Datum::of(govern.event));
    // Before 5.2, __mode may not change in a table that has served as a metatable.
    if (!dialect.features.has(Feature::LaterEvents) && !table.get(Datum::of(Event::Mode)).isNil())
      return false;
    return (held.isNil() || held == handlerOf(govern.event)) &&
           !(govern.ofUserdata && govern.event == Event::Mode);
  }
  bool operator()(const step::Starve& starve) const {
    // A collection in the middle of a resize frees weak values that Lua 5.4 and 5.5 have copied.
    const bool collectsMidway = starve.refusal.allocation > 1 && !starve.refusal.lasting;
    return isUnhandled() && areAbsent(starve.keys) && !(collectsMidway && table.isWeak());
  }
  bool operator()(const step::StarveStart& starve) const { return (*this)(starve.start); }
  bool operator()(const step::ReleaseStart& release) const { return (*this)(release.start); }
  bool operator()(const step::Churn& churn) const {
    return isUnhandled() && churn.keys.first == 1 && churn.keys.last > 1 && areAbsent(churn.keys);
  }
  bool operator()(const step::Chain& chain) const {
    return affords(chain.pace, static_cast<std::size_t>(chain.links));
  }
  /// A sound function may loop up to the length, to the largest key or to the first nil.
  bool operator()(const step::NewCall& call) const {
    const std::int64_t length = table.operatorLength().value_or(0);
    const bool isEndless =
        table.handler(Event::Index) == step::Handler::Constant ||
        table.traits().features.has(Feature::FarKeys) ||
        (table.handles(Event::Length) && (length < 0 || length > Reference::kLongestList));
    return !isEndless && !(call.refusal && table.isWeak()); // As for Starve.
  }
  bool operator()(const auto&) const { return true; }
};

} // namespace

bool Reference::allows(const Step& step) const {
  if ((!isKnown_ && usesTheTable(step)) || !std::visit(Precondition{*this}, step)) return false;
  Traits traits = traitsOf(step);
  if (!dialect_.features.hasAll(traits.features) || dialect_.lacks.hasAny(traits.ways))
    return false;
  traits.add(traits_);
  return !traits.isAmong(dialect_.avoided);
}

} // namespace luaadv::properties
