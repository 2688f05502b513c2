// The steps that a trial can take, one struct for each. A step holds no answer: the Reference gives
// those, so that any part of a trial is a trial too, which is what makes shrinking easy.
#pragma once

#include "properties/trials/bulk.hpp"

#include <variant>
#include <vector>

namespace luaadv::properties {
namespace step {

/// What happens after each turn of a loop.
enum class Pace : std::uint8_t { None, Length, CollectorStep, Collection };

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
  int slots = 0;  ///< The room that a maker which presizes asks for.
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
enum class Length : std::uint8_t { Checked, Unchecked, Raw, Api, RawApi };
constexpr bool isRaw(Length length) { return length == Length::Raw || length == Length::RawApi; }
/// Writes after whichever border `#` gives, `times` times, and takes those keys out again.
struct Plug {
  int times = 1;
};

enum class Iterator : std::uint8_t { Next, Pairs, Called, Coroutine, Api };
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
enum class Whole : std::uint8_t { Ipairs, Clear };

enum class Function : std::uint8_t { Insert, Remove, Move, Concat, Unpack, Sort };
enum class Separator : std::uint8_t { None, Empty, Blank, Word, Zeros, Number, Long };
/// Where `table.move` reads and writes. The other table is the one behind.
enum class Transfer : std::uint8_t { Within, WithinByName, Out, In };
/// How arguments are written: as they are, with nil for each that is left out, or as floats.
enum class Spelling : std::uint8_t { Plain, Nils, Floats };
/// One call of the table library, with any of its arguments. It may be one that has to fail.
struct Call {
  Function function = Function::Insert;
  std::optional<std::int64_t> first; ///< Or the position.
  std::optional<std::int64_t> last;
  std::int64_t target = 1;
  Datum value;
  Separator separator = Separator::None;
  Comparator comparator = Comparator::None;
  Transfer transfer = Transfer::Within;
  Spelling spelling = Spelling::Plain;
  bool byUserdata = false; ///< Which stands for the table, with only the metamethods needed.
  /// It is held to its errors and to its number of results, even where the manual speaks of none.
  bool strict = false;
};
/// One of a list of calls with an argument of the wrong type, or the wrong number of them.
struct Misuse {
  int which = 0;
};

enum class Handler : std::uint8_t {
  None,
  Constant, ///< A function that gives `kHandled`, or the length, and does nothing else.
  Function, ///< From here on, it leads to the table behind.
  Table,
  Chain, ///< Through many tables that have it as their own handler.
};
/// Sets a metamethod of the table.
struct Handle {
  Event event = Event::Index;
  Handler handler = Handler::None;
  std::int64_t length = 0;
  Callee callee = Callee::Plain;
  bool inANewMetatable = false; ///< A copy, which then takes the place of the old one.
};
/// Takes its metatable away.
struct Unhandle {};
/// Makes the table the metatable of another, which must obey what it holds now.
struct Govern {
  Event event = Event::Index;
  bool ofUserdata = false;
};

/// Gives the function more constants than an instruction can name, so that later keys and values
/// come in registers, by other instructions or other paths of the same ones.
struct Constants {};

enum class Collect : std::uint8_t { Full, Step, FinishCycle };
enum class Mode : std::uint8_t { Coarse, Fine, Generational };
/// Brings the collector to where it has passed the table, and will not return without a barrier.
struct Age {};
/// Fills free memory with what looks like values, so that a slot that was never cleared shows.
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

/// Calls a function whose effect is not known. Whatever it does, each table that it was given or
/// gave back has to be whole afterwards. No later step can use the table.
struct NewCall {
  CallForm form;
  int variety = 0;        ///< Chooses the arguments. 0 gives the plainest.
  Pace pace = Pace::None; ///< In its callbacks, and after it.
  std::optional<Refusal> refusal;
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
  int others = 0;    ///< Keys in its table.
  int ancestors = 0; ///< It is inherited through so many tables.
};
/// One of a list of ways to reach a metamethod, which checks all that it is given.
struct Metacall {
  int which = 0;
  int results = 1; ///< That the metamethod gives back.
};
/// Gives one table young objects between the collector's steps, in a random rhythm, so that it
/// passes through every colour and age. Some of them are held elsewhere too.
struct Aging {
  Weakness weakness = Weakness::None;
  int entries = 1;
  int turns = 1;
  int seed = 1;
  bool hasYoungKeys = false;
};
/// Ephemerons, each of which is reached only through the value of the one before.
struct Chain {
  int links = 1;
  Pace pace = Pace::None;
  bool alternates = false; ///< Between two tables.
};
/// An object in weak tables that its finalizer brings back.
struct Revival {
  bool inArray = false;
  Weakness weakness = Weakness::Values; ///< Of a table that comes back with it.
  int age = 0; ///< The collector's steps before it gets its finalizer, and after.
};
/// Objects of some type that only a table holds, in a slot, in a node and as a key. They last
/// exactly as long as its weakness says.
struct Lifetime {
  enum class Type : std::uint8_t { Table, Closure, ClosureInC, Coroutine, Userdata };
  Type type = Type::Table;
  Weakness weakness = Weakness::None;
  Weakness former = Weakness::None; ///< Until some cycles before it gets them.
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
  /// Each has a traversal of its own that marks dead keys. With both, Lua 5.1 has none, and
  /// crashes.
  Weakness weakness = Weakness::None;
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

using Step = std::variant<
    step::Start, step::Write, step::Read, step::BadWrite, step::Length, step::Walk, step::Resume,
    step::ListEdit, step::Whole, step::Call, step::Misuse, step::Handle, step::Govern,
    step::Collect, step::Mode, step::Starve, step::StarveStart, step::Churn, step::WitnessedWrite,
    step::Plug, step::WitnessedStart, step::Turnover, step::Chase, step::Chain, step::Release,
    step::Litter, step::Stray, step::Method, step::Crowd, step::ReleaseStart, step::Age,
    step::Revival, step::Bulk, step::Sorting, step::Disorder, step::HugeKey, step::Unhandle,
    step::LongString, step::Constants, step::Lifetime, step::Metacall, step::Aging, step::NewCall>;
using Steps = std::vector<Step>;

template <class... Kinds>
bool holdsAnyOf(const Step& step) {
  return (std::holds_alternative<Kinds>(step) || ...);
}

/// All that an interpreter must have to take this step.
Features featuresOf(const Step& step);
Features featuresOf(Sort sort);
/// The ways in that a step takes.
Ways waysOf(const Step& step);
Traits traitsOf(const Step& step);
Traits traitsOf(const Steps& steps);
/// Whether it works on the trial's table, and not on one of its own.
bool usesTheTable(const Step& step);

/// The keys that a step loops over, if it does.
Keys* keysOf(Step& step);
const Keys* keysOf(const Step& step);

} // namespace luaadv::properties
