// What the probe, inside an interpreter, tells the tool. Its core is the *tally*: the time and the
// counts of one activity on one line. It is written in place, in memory that both processes map, so
// it outlasts a crash. It is no stored format: both sides come from one build.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>

namespace luaadv::probe {

using Nanoseconds = std::int64_t;
/// 1 more than an index of one of the recording's lists, or 0 for none.
using NameId = std::uint32_t;
using CallId = std::uint32_t;
using TallyId = std::uint32_t;

/// What the interpreter did between two events of a hook.
enum class Activity : std::uint8_t {
  Instructions,
  Library, ///< A C function with no activity of its own.
  Pass,    ///< One that passes over a list, as table.sort and table.concat do.
  Shift,   ///< table.insert, table.remove or table.move.
  Next,
  CollectorCall,
  Collector,
  // The rest are rehashes.
  SmallGrowth,
  Rebuild,    ///< Neither part changes size.
  HashCopied, ///< The array part grows, and a large hash part does not.
  HashResize,
  ArrayResize,
};

constexpr bool isCall(Activity activity) {
  return activity >= Activity::Library && activity <= Activity::CollectorCall;
}

constexpr bool isRehash(Activity activity) { return activity >= Activity::SmallGrowth; }

constexpr bool isCollection(Activity activity) {
  return activity == Activity::Collector || activity == Activity::CollectorCall;
}

struct Place {
  std::uint32_t source = 0; ///< An index of `sources`.
  std::int32_t line = 0;    ///< 0 outside Lua code.

  friend constexpr auto operator<=>(const Place&, const Place&) = default;
};

/// Whether a chunk is somebody else's code, by the folders that libraries are installed in.
constexpr bool isLibrary(std::string_view chunkName) {
  constexpr std::array<std::string_view, 10> kMarks = {
      "share/lua/", "/usr/share/", "/usr/lib/", "lua_modules/", ".luarocks/",
      "/lualib/",   "vendor/",     "/deps/",    "third_party/", "@vim/"};
  return std::ranges::any_of(
      kMarks, [&](std::string_view mark) { return chunkName.find(mark) != mark.npos; });
}

/// How the place of an operation is known.
enum class Seen : std::uint8_t {
  Whole,
  /// Only its end was seen, so the place is that of the instruction that came next.
  EndOfLong,
  EndOfQuick,
  EndOfCompiled, ///< Compiled code stops only where a line starts.
};

/// Which part of a list a call works on. Short lists are kept apart, so that they hide no long one.
enum class ListRegion : std::uint8_t { Short, FromFront, FromMiddle };

/// The names that an object has without going far up its chain of `__index` tables, as a Bloom
/// filter.
struct NameSet {
  std::array<std::uint64_t, 16> words{};

  static constexpr std::size_t bitOf(std::string_view name) {
    std::uint32_t hash = 2166136261U;
    for (const char letter : name) hash = (hash ^ static_cast<unsigned char>(letter)) * 16777619U;
    return (hash >> 8U) % (64 * std::tuple_size_v<decltype(words)>);
  }
  void add(std::string_view name) { words[bitOf(name) / 64] |= 1ULL << bitOf(name) % 64; }
  bool mayHave(std::string_view name) const {
    return (words[bitOf(name) / 64] >> bitOf(name) % 64 & 1U) != 0;
  }
};

/// What the probe found in the tables that a line can reach.
struct Look {
  static constexpr std::uint32_t kNotCounted = ~std::uint32_t{0};
  Nanoseconds at = 0;
  /// The table that has just been rehashed, if it was found.
  struct Rehashed {
    std::uint32_t nodes = 0;
    std::uint32_t slots = 0;
    std::uint32_t freeNodes = kNotCounted;
    NameId name = 0;
  } rehashed;
  /// The table with the longest chain.
  struct Chained {
    std::uint32_t nodes = 0;
    std::uint32_t longest = 0;
    NameId name = 0;
  } chained;
  /// The table in which one call of `next` took longest.
  struct Sparse {
    std::uint32_t places = 0;
    Nanoseconds step = 0;
    bool iterated = false; ///< A `for` loop over `next` has it as its state.
    NameId name = 0;
  } sparse;
  std::uint32_t weakKeyedNodes = 0;
  /// A long table that the line's function has a name for.
  struct List {
    NameId spelling = 0;
    NameId name = 0; ///< For a parameter, what the caller calls it.
    std::uint32_t length = 0;
    bool iterated = false; ///< A `for` loop has it as its state.
    std::uint32_t identity = 0;
  };
  std::array<List, 6> lists{};
  /// The object with the longest chain of `__index` tables.
  struct Heir {
    NameId spelling = 0;
    std::uint32_t ancestors = 0;
    NameSet nearNames;
  } heir;
};

struct SampledKey {
  enum class Type : std::uint8_t { Integer, Float, String };
  Type type = Type::Integer;
  std::uint32_t length = 0;
  std::uint64_t bits = 0;
  std::array<char, 4080> text{}; ///< A longer string is not sampled.
};

/// A list that needs no allocator.
template <class Item, std::uint32_t Capacity>
struct Bounded {
  static constexpr std::uint32_t capacity() { return Capacity; }
  std::uint32_t count = 0;
  std::array<Item, Capacity> items;

  bool full() const { return count >= Capacity; }
  Item& add() { return items[count++]; }
  Item* begin() { return items.data(); }
  Item* end() { return begin() + (full() ? Capacity : count); }
  const Item* begin() const { return items.data(); }
  const Item* end() const { return begin() + (full() ? Capacity : count); }
};

/// The looks of one tally; later ones replace the oldest.
using Looks = Bounded<Look, 7>;
using KeySample = Bounded<SampledKey, 48>;

/// What sets a tally apart from the others.
struct TallyKey {
  Place place;
  Activity activity = Activity::Instructions;
  Seen seen = Seen::Whole;
  ListRegion extent = ListRegion::Short;
  std::uint32_t size = 0; ///< The nodes of a `Rebuild`, so that two tables are told apart.
  NameId function = 0;    ///< Of a call.
  NameId table = 0;       ///< Of a call on a long list.

  friend constexpr auto operator<=>(const TallyKey&, const TallyKey&) = default;
};

/// All the time of one activity on one line.
struct Tally : TallyKey {
  double estimatedTime = 0; ///< In nanoseconds, over the whole run.
  double estimatedCount = 0;
  Nanoseconds tracedTime = 0;
  std::uint64_t tracedCount = 0;
  std::uint64_t longCount = 0;     ///< Of those traced.
  std::uint64_t veryLongCount = 0; ///< Of the long ones.
  Nanoseconds longest = 0;
  /// The sum over the traced operations of their bytes allocated, elements shifted or passed, or
  /// slots and nodes that a rehash made.
  std::uint64_t amount = 0;
  std::uint64_t amounts = 0; ///< How many times `amount` was added to.
  std::uint64_t largest = 0;
  std::uint64_t shrinks = 0;
  /// Of a `Pass`: how often it was found at another list than before, or at the same one with
  /// another length.
  std::uint32_t newLists = 0;
  std::uint32_t newLengths = 0;
  Place next; ///< The line that mostly runs next.

  std::uint32_t looks = 0;   ///< 1 more than an index of `Recording::looks`, or 0.
  std::uint32_t keys = 0;    ///< Likewise: keys of a table with a long chain.
  std::uint32_t strings = 0; ///< Likewise: strings that were made near the line.

  double nanosecondsEach() const {
    return static_cast<double>(tracedTime) /
           static_cast<double>(std::max<std::uint64_t>(tracedCount, 1));
  }
  bool isOften(std::uint64_t count) const { return 4 * count >= tracedCount; }
  /// A mean can also come from a few pauses of the collector.
  bool isOftenLong() const { return isOften(longCount); }
};

/// A frame that has called another: a line of Lua, or a C function. They form a tree.
struct Call {
  CallId caller = 0;
  Place place;
  NameId function = 0;

  friend constexpr bool operator==(const Call&, const Call&) = default;
};

/// The part of a tally's time that came by one path of calls.
struct PathCost {
  TallyId tally = 0;
  CallId caller = 0;
  double estimatedTime = 0;
  Nanoseconds tracedTime = 0;
  std::uint32_t tracedCount = 0;
  std::uint32_t visits = 0;    ///< Traced operations that started the line.
  std::uint32_t lateTurns = 0; ///< Of those, the ones that a loop made after many turns.
};

struct Pause {
  TallyId tally = 0;
  NameId table = 0;
  Nanoseconds took = 0;
};

/// A large part of a table that was reachable and nearly empty after collections in a row.
struct KeptPart {
  TallyId grown = 0; ///< The rehash that made it.
  Place seen;
  NameId name = 0;
  std::uint64_t bytes = 0;
  std::uint64_t keys = 0;
  std::uint32_t timesSeen = 0;
  Nanoseconds freedAt = 0;
};

/// A table that was seen to grow.
struct GrownTable {
  NameId name = 0;
  TallyId tally = 0; ///< Of its latest growth.
  std::uint32_t growths = 0;
  Nanoseconds firstGrowth = 0;
  Nanoseconds lastGrowth = 0;
  Nanoseconds goneAt = 0; ///< When it was first found collected.
  std::uint64_t places = 0;
  std::uint64_t keysAtGrowth = 0;
  std::uint64_t keys = 0;
  std::uint64_t partBytes = 0;
  double bytesPerKey = 0; ///< Of what only its entries refer to, by a sample.
  bool shrank = false;
  bool hasBoxedKeys = false; ///< They are cdata, which are never equal as keys.
  bool pinsWeakKeys = false; ///< It is weak, and yet the collector can never clear its entries.

  /// Whether it grew all through the run, and not in one burst.
  bool grewSteadily() const { return !shrank && growths >= 2 && 2 * firstGrowth <= lastGrowth; }
};

struct HeapSample {
  Nanoseconds at = 0;
  std::uint64_t bytes = 0;
};

enum class Compiler : std::uint8_t {
  Absent,
  Sampled, ///< It was left as the program set it.
  Stopped, ///< This LuaJIT has no way to sample compiled code, so the probe turned it off.
};

/// Lua's name for a chunk: `@` and a path, or anything else.
using SourceName = std::array<char, 512>;
/// Of a table or a C function.
using Name = std::array<char, 96>;

template <std::size_t Size>
constexpr std::string_view textIn(const std::array<char, Size>& characters) {
  return {characters.begin(), std::ranges::find(characters, '\0')};
}

struct Recording {
  static constexpr std::uint64_t kMark = 0x6c75612d61647633;
  std::uint64_t mark = 0; ///< Set once the probe runs.
  std::array<char, 64> version{};
  bool seesRehashes = false;
  bool seesChains = false;
  bool finished = false;
  Compiler compiler = Compiler::Absent;

  Nanoseconds tickInterval = 0;
  Nanoseconds cpuTime = 0;    ///< Since the start, with the probe's own.
  Nanoseconds probeTime = 0;  ///< The probe's own.
  Nanoseconds hookedTime = 0; ///< While another hook or profiler was set.
  Nanoseconds missedTime = 0; ///< While a tick was long overdue.
  /// The longest stretch in which no window could open, and so a pause would not have been seen.
  Nanoseconds longestUnwatched = 0;
  /// The end of the run, after which no window was due.
  Nanoseconds unsampledTime = 0;
  /// The longest time in which ticks were ignored, since hooks were slow to set.
  Nanoseconds longestRest = 0;
  Nanoseconds interpretedTime = 0; ///< While LuaJIT had no compiled code, by our doing or not.
  std::uint64_t allocatedBytes = 0;

  std::array<KeptPart, 32> kept{};
  std::array<GrownTable, 64> grown{};
  Bounded<Pause, 64> pauses; ///< The longest.
  Bounded<HeapSample, 256> heap;
  Bounded<Tally, 1 << 16> tallies;
  Bounded<Call, 1 << 16> calls;
  Bounded<PathCost, 1 << 17> paths;
  Bounded<SourceName, 4096> sources;
  Bounded<Name, 8192> names;
  Bounded<Looks, 1024> looks;
  Bounded<KeySample, 16> keys;

  /// Empty for none.
  std::string_view name(NameId id) const { return id == 0 ? "" : textIn(names.items.at(id - 1)); }
};

} // namespace luaadv::probe
