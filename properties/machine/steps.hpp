// What a trial does to its table. A step holds no answer: the Reference gives those, so that any
// part of a trial is a trial too.
#pragma once

#include "properties/machine/datum.hpp"
#include "properties/machine/features.hpp"

#include <variant>
#include <vector>

namespace luaadv {
namespace step {

/// How a key reaches the table. Interpreters have a path of their own for each.
enum class Route : std::uint8_t {
  Index,
  Raw,
  Api,   ///< As raw, but through the C functions that take an integer.
  Field, ///< As an index, but through those that take a C string.
  Computed,
  External ///< A short string whose bytes lie outside Lua's heap, and which is not interned.
};
constexpr bool isRaw(Route route) { return route == Route::Raw || route == Route::Api; }
/// What happens after each turn of a loop.
enum class Pace : std::uint8_t { None, Length, CollectorStep, Collection };

enum class Maker : std::uint8_t { Constructor, Pack, Create, New, Varargs };
/// The feature of each.
inline constexpr std::array kMakerFeatures = {Feature::Constructors, Feature::Pack, Feature::Create,
                                              Feature::New, Feature::Varargs};
/// It takes its items as arguments, and counts them in a field.
constexpr bool packs(Maker maker) { return maker == Maker::Pack || maker == Maker::Varargs; }
enum class Weakness : std::uint8_t { None, Keys, Values, Both };
struct Field {
  Datum key;
  Datum value;
};
/// Replaces the table with a new one.
struct Start {
  Maker maker = Maker::Constructor;
  std::vector<Datum> items;
  std::vector<Field> fields;
  int spread = 0; ///< So many of the last items come from a call, which the compiler cannot count.
  int slots = 0;  ///< The room that Create and New ask for.
  int nodes = 0;
  Weakness weakness = Weakness::None;
};

struct Write {
  Keys keys;
  Datum value;
  Route route = Route::Index;
  Pace pace = Pace::None;
};
/// A write of fresh tables, as keys or values, between the collector's steps. A weak table holds
/// them too, and so tells for certain if the collector took one for dead.
struct WitnessedWrite {
  Keys keys;
  Datum value;
  Route route = Route::Index;

  Write unwitnessed() const { return {keys, value, route, Pace::CollectorStep}; }
};
struct Read {
  Keys keys;
  Route route = Route::Index;
};

enum class BadKey : std::uint8_t { Nil, NaN, NegatedNaN };
struct BadWrite {
  BadKey key = BadKey::Nil;
  Datum value;
  Route route = Route::Index;
};

/// The reads of a check can undo what `#` did to its hint, so it is also taken unchecked.
enum class Length : std::uint8_t { Checked, Unchecked };
/// Writes after whichever border `#` gives, `times` times, and takes those keys out again.
struct Plug {
  int times = 1;
};

enum class Iterator : std::uint8_t { Next, Pairs, Called, Coroutine };
enum class Edit : std::uint8_t { None, Rewrite, RemoveOdd, RemoveAll };
struct Walk {
  Iterator iterator = Iterator::Next;
  Edit edit = Edit::None;
  Pace pace = Pace::None;
};

/// `next` from one key.
struct Resume {
  Datum key;
  bool removed = false; ///< Just before.
  Pace pace = Pace::None;
};

/// `next` from a key that no step ever writes.
struct Stray {};

enum class ListCall : std::uint8_t { Append, Pop, Insert, Remove };
constexpr bool adds(ListCall call) { return call == ListCall::Append || call == ListCall::Insert; }
/// With `#`, and not through the table library.
constexpr bool isByHand(ListCall call) { return call == ListCall::Append || call == ListCall::Pop; }
/// Changes a sequence `times` times, at its end if `position` is 0.
struct ListEdit {
  ListCall call = ListCall::Append;
  int position = 0;
  int times = 1;
  Datum value;
};
enum class Whole : std::uint8_t { Sort, Concat, Ipairs, Clear };
struct Unpack {
  int first = 1;
  int last = 1;
};
struct Move {
  int first = 1;
  int last = 1;
  int target = 1;
};

/// Switches a metamethod of the table on or off.
struct Handle {
  Event event = Event::Index;
  bool on = false;
};
/// Makes the table the metatable of another, which must obey what it holds now.
struct Govern {
  Event event = Event::Index;
};

enum class Collect : std::uint8_t { Full, Step, FinishCycle };
enum class Mode : std::uint8_t { Coarse, Fine, Generational };
/// Leaves free memory full of what looks like values, so that a slot that was never cleared shows.
struct Litter {};

struct Refusal {
  int allocation = 1;
  bool lasting = true; ///< Otherwise it succeeds if it is tried again after a collection.
};
/// Adds absent keys until an allocation fails, and takes them out again.
struct Starve {
  Keys keys;
  Refusal refusal;
};
/// Makes a table that is thrown away, while an allocation fails.
struct StarveStart {
  Start start;
  Refusal refusal;
};

/// Writes and removes absent keys at random, in a loop that keeps its own record. Chains that only
/// thousands of such steps tangle would not shrink to a short file otherwise.
struct Churn {
  Keys keys;
  int turns = 1;
  int seed = 1;
};

// These have tables of their own, since their keys depend on the interpreter or on each other.

/// Puts a key wherever `#` looks next, until its search reaches the largest integer.
struct Chase {
  bool largest = false; ///< That integer is a key too, and so are those that it wraps round to.
};
/// Calls a method, whose name an interpreter looks up by a path of its own.
struct Method {
  int letters = 1;
};
/// Ephemerons, each of which is reached only through the value of the one before.
struct Chain {
  int links = 1;
  Pace pace = Pace::None;
};
/// A constructor of fresh tables, with the collector's steps between them, and a witness as above.
struct WitnessedStart {
  int items = 1;
};
/// Churns many small tables with one pool of keys. In each turn some of the keys die, and new ones
/// get their addresses while their nodes are still on chains. One collection serves all the tables.
struct Turnover {
  Sort sort = Sort::Text;
  int pool = 1;     ///< Keys that are alive at once.
  int lifetime = 1; ///< Of a key, in turns.
  int tables = 1;
  int turns = 1;
  int writes = 1; ///< To each table in each turn.
  int seed = 1;
};
/// Finds keys that share a home on the interpreter itself, and so gives many tables one long chain.
/// Half of them then die, and other keys get their addresses.
struct Crowd {
  Sort sort = Sort::Text;
  int nodes = 4; ///< Of each table. The chain takes just over half.
  int tables = 1;
  int newcomers = 1;
  int seed = 1;
};
/// Drops many tables, or fails many resizes, and expects the memory back.
struct Release {
  std::optional<Refusal> refusal;
};
/// The same for many more tables that are small, and never grow.
struct ReleaseStart {
  Start start;
};

} // namespace step

using Step =
    std::variant<step::Start, step::Write, step::Read, step::BadWrite, step::Length, step::Walk,
                 step::Resume, step::ListEdit, step::Whole, step::Unpack, step::Move, step::Handle,
                 step::Govern, step::Collect, step::Mode, step::Starve, step::StarveStart,
                 step::Churn, step::WitnessedWrite, step::Plug, step::WitnessedStart,
                 step::Turnover, step::Chase, step::Chain, step::Release, step::Litter, step::Stray,
                 step::Method, step::Crowd, step::ReleaseStart>;
using Steps = std::vector<Step>;

/// All that an interpreter must have to take this step.
Features featuresOf(const Step& step);
Features featuresOf(Sort sort);

/// The keys that a step loops over, if it does.
Keys* keysOf(Step& step);
const Keys* keysOf(const Step& step);

} // namespace luaadv
