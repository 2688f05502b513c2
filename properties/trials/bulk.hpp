// Steps that make a large table of their own. C code trips where a count outgrows a narrow type,
// but a std::unordered_map of a million keys would be too slow to follow and to shrink. So such a
// table is filled by one loop and edited by another, and what it then holds is a few ranges.
#pragma once

#include "properties/trials/access.hpp"
#include "properties/trials/datum.hpp"
#include "properties/trials/dialect.hpp"

namespace luaadv::properties {
namespace step {

/// Fills a table with `count` keys, of which the i-th has the value i. Then it edits and checks it.
struct Bulk {
  enum class Fill : std::uint8_t {
    Up,
    Down,
    Scattered,
    Append, ///< From here to Varargs, the keys are 1, 2, 3....
    Insert,
    Literals, ///< A constructor of constants.
    Calls,    ///< One whose items are computed.
    Spread,   ///< One whose items are the results of one call.
    Pack,
    Varargs,
    Fields, ///< One with names as its keys.
  };
  enum class Edit : std::uint8_t {
    None,
    Overwrite,
    KeepHead, ///< Removes the turns after `at`,
    KeepTail, ///< or those before it,
    KeepEnds, ///< or all but `at` at each end,
    Comb,     ///< or the even ones, during a traversal.
    Outlier,  ///< Adds the turn `outlier()`. From here on, the keys are 1, 2, 3....
    Insert,
    Remove,
    MoveUp, ///< By `at` places.
    MoveDown,
    Copy, ///< To another table, which is then the one checked.
  };
  enum class Check : std::uint8_t {
    Reads,
    Edges, ///< The absent keys on both sides.
    Walk,
    Length,
    Library,    ///< Each function of it, at the end of the list.
    Metatables, ///< A probe with an empty one, and with handlers that do what raw access does.
    Ipairs,
    Falses, ///< With false as every value, which is no more absent than any other.
    Concat,
  };
  static constexpr std::array kRoutes = {Route::Index,    Route::Raw,    Route::Api,
                                         Route::ApiIndex, Route::ApiKey, Route::Field};

  Sort sort = Sort::Integer;
  std::int64_t scale = 1;
  int count = 1;
  Fill fill = Fill::Up;
  bool endsInACall =
      false; ///< The constructor does, and so must make room when it is all but done.
  std::optional<Maker> presized; ///< Create, New or Api.
  Route route = Route::Index;
  bool freshValues = false;
  Weakness weakness = Weakness::None;
  Edit edit = Edit::None;
  int at = 1;
  int strangers = 0; ///< Other keys that are added last, to force a rehash.
  bool collects = false;
  EnumSet<Route> probes; ///< By each, a few keys all over it are removed, put back and read.
  EnumSet<Check> checks;

  Keys keys(int first, int last) const;
  /// Near the last slot, where `#` may pass it by and leave a hint far below.
  int outlier() const {
    return static_cast<int>(std::bit_ceil(static_cast<unsigned>(count + 4))) - 2;
  }
  bool isList() const { return sort == Sort::Integer && scale == 1; }
  /// Whether a collection clears all its entries.
  bool fades() const {
    return (freshValues && hasWeakValues(weakness)) ||
           (sort == Sort::FreshTable && hasWeakKeys(weakness));
  }
  bool takesResults() const { return fill >= Fill::Spread && fill <= Fill::Varargs; }
  /// Each value is then taken modulo `kPeriod`, since a function has room for few constants.
  bool isPeriodic() const { return fill == Fill::Literals || fill == Fill::Fields; }
  static constexpr int kPeriod = 7;
};

/// A freed key that is still compared mostly goes unseen. But the C library unmaps a string as
/// large as this, and then it is a crash. It is deleted from a table of each weakness.
struct HugeKey {
  static constexpr int kBits = 25; ///< Past the most that glibc keeps in its heap.
  bool allWeak = false;
};

struct LongString {
  enum class Use : std::uint8_t {
    /// Beside others that differ in one byte, or only in length. Its table has one node, so that
    /// they are compared whatever their hashes.
    Key,
    Concat, ///< As an item, and as the separator.
  };
  int count = 1; ///< Of bytes.
  Use use = Use::Key;
};

/// Sorts the ranks 1 to `count`, in some order, as elements of some type.
struct Sorting {
  enum class Order : std::uint8_t {
    Sorted,
    Reversed,
    Shuffled, ///< After this one, a quicksort may take quadratic time.
    Rotated,
    Strided,
    Peak,
    Valley,
    Adversary, ///< Decided during the sort, so that each pivot is bad (McIlroy).
  };
  enum class Element : std::uint8_t {
    Integer,
    Float,
    Mixed,
    String,
    Numeral,    ///< Strings whose order is not that of their numbers. Some are prefixes of others.
    Binary,     ///< Long ones that differ only after a zero byte.
    FarApart,   ///< Integers whose difference overflows.
    Largest,    ///< Neighbours that no float tells apart.
    MixedLarge, ///< Integers and floats, where floats stop holding every integer.
    Boolean,    ///< The first two, before integers. Only a comparator can order these.
    Object,
  };

  int count = 2;
  Order order = Order::Sorted;
  Element element = Element::Integer;
  Comparator comparator = Comparator::None;
  Callee callee = Callee::Plain;
  int ties = 1; ///< So many ranks share an element.
  int seed = 1;
};

/// Sorts by a function that is no order. That may raise an error, but must stay within the list.
struct Disorder {
  enum class Answer : std::uint8_t { Always, LessOrEqual, Unequal, Random };
  int count = 2;
  Answer answer = Answer::Always;
  int seed = 1;
};

} // namespace step

/// The turns from `first` to `last`, `stride` apart.
struct BulkRange {
  int first = 1;
  int last = 0;
  int stride = 1;
  /// The value of turn i is i plus this. Without it, the key is absent.
  std::optional<int> offset;

  int count() const { return last < first ? 0 : (last - first) / stride + 1; }
};

/// What the table holds in the end, from turn 0 to one past its last key. No range is empty.
std::vector<BulkRange> rangesOf(const step::Bulk& bulk);
/// If it is then a sequence.
std::optional<int> lengthOf(const step::Bulk& bulk);
bool isSound(const step::Bulk& bulk, const Dialect& dialect);
bool isSound(const step::Sorting& sorting, const Dialect& dialect);

} // namespace luaadv::properties
