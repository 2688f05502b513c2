// What the probe, inside an interpreter, tells the tool. It is written in place in memory that both
// map, so it outlasts a crash. Nobody stores it: both sides come from one build.
#pragma once

#include <array>
#include <cstdint>

namespace luaadv::probe {

using Nanoseconds = std::int64_t;

/// What the interpreter did between two events of a hook.
enum class Activity : std::uint8_t {
  Instructions,
  Library,  ///< A C function with no activity of its own.
  Unplaced, ///< One long operation of any kind, on this line or just before it.
  Shift,    ///< table.insert or table.remove.
  Next,
  Collector,
  CollectorCall,
  // The rest are rehashes.
  SmallGrowth,
  Rebuild,    ///< Neither part changes size.
  HashCopied, ///< The array part grows, and a large hash part does not.
  HashResize,
  ArrayResize,
};

constexpr bool isRehash(Activity activity) { return activity >= Activity::SmallGrowth; }

constexpr bool isCollection(Activity activity) {
  return activity == Activity::Collector || activity == Activity::CollectorCall;
}

struct Place {
  std::uint32_t source = 0; ///< An index of `sources`.
  std::int32_t line = 0;    ///< 0 outside Lua code.

  friend constexpr auto operator<=>(const Place&, const Place&) = default;
};

/// One look at the tables that a line can reach.
struct Look {
  static constexpr std::uint32_t kNotCounted = ~std::uint32_t{0};
  /// The table that has just been rehashed, if it was found.
  struct Rehashed {
    std::uint32_t nodes = 0;
    std::uint32_t slots = 0;
    std::uint32_t freeNodes = kNotCounted;
  } rehashed;
  /// The table with the longest chain.
  struct Chained {
    std::uint32_t nodes = 0;
    std::uint32_t longest = 0;
  } chained;
  /// The table in which one call of `next` took longest.
  struct Sparse {
    std::uint32_t places = 0;
    Nanoseconds step = 0;
    bool iterated = false; ///< A `for` loop has it as its state.
  } sparse;
  std::uint32_t weakKeyedNodes = 0;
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

/// All the time of one activity on one line.
struct Tally {
  Place place;
  Activity activity = Activity::Instructions;
  std::uint32_t size = 0; ///< The nodes of a `Rebuild`, so that two tables are told apart.

  double estimatedTime = 0; ///< In nanoseconds, over the whole run.
  double estimatedCount = 0;
  Nanoseconds tracedTime = 0;
  std::uint64_t tracedCount = 0;
  std::uint64_t longCount = 0; ///< Of those traced.
  Nanoseconds longest = 0;
  /// Of those traced: bytes allocated, elements shifted, or slots and nodes that a rehash made.
  std::uint64_t amount = 0;
  std::uint64_t amounts = 0; ///< How many times `amount` was added to.
  std::uint64_t largest = 0;
  std::uint64_t shrinks = 0;

  std::uint32_t looks = 0; ///< 1 more than an index of `Recording::looks`, or 0.
  std::uint32_t keys = 0;  ///< Likewise.

  /// A mean can also come from a few pauses of the collector.
  bool isOftenLong() const { return 4 * longCount >= tracedCount; }
};

/// A large part of a table that was reachable and nearly empty after collections in a row.
struct KeptPart {
  Place grown; ///< Unknown if that was in compiled code.
  Place seen;
  std::uint64_t bytes = 0;
  std::uint64_t keys = 0;
  std::uint32_t timesSeen = 0;
  Nanoseconds freedAt = 0;
};

enum class Compiler : std::uint8_t {
  Absent,
  Off,    ///< It was found so.
  Paused, ///< The probe turned it off, for `compilerOffTime` in all.
};

/// Lua's name for a chunk: `@` and a path, or anything else.
using SourceName = std::array<char, 512>;

struct Recording {
  static constexpr std::uint64_t kMark = 0x6c75612d61647631;
  std::uint64_t mark = 0; ///< Set once the probe runs.
  std::array<char, 64> version{};
  bool seesRehashes = false;
  bool seesChains = false;
  bool finished = false;
  Compiler compiler = Compiler::Absent;

  Nanoseconds cpuTime = 0;    ///< Since the start, with the probe's own.
  Nanoseconds probeTime = 0;  ///< The probe's own.
  Nanoseconds hookedTime = 0; ///< While another hook was set.
  /// The end of the run, after which no window was due.
  Nanoseconds unsampledTime = 0;
  Nanoseconds compilerOffTime = 0;
  std::uint64_t allocatedBytes = 0;

  std::array<KeptPart, 32> kept{};
  Bounded<Tally, 1 << 16> tallies;
  Bounded<SourceName, 4096> sources;
  Bounded<Looks, 1024> looks;
  Bounded<KeySample, 8> keys;
};

} // namespace luaadv::probe
