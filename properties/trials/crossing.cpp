// Random commands seldom take a rare way in while a table is in a rare state. So a crossing sets
// the scene: a list in some shape, a few other keys, a second table behind it, metamethods, and the
// collector. Each part that is not aimed at is drawn, so that three and four of them meet as well.
#include "properties/trials/crossing.hpp"

#include "properties/trials/calls.hpp"
#include "properties/trials/tuning.hpp"

#include <algorithm>

namespace luaadv::properties {
namespace {

/// Which keys a way takes.
enum class KeyKind : std::uint8_t { Position, Identifier, Pointer, Any };

struct KeyedWay {
  Way get;
  Way set;
  step::Route route;
  KeyKind keys;
};

constexpr std::array kKeyedWays = {
    KeyedWay{Way::GetIndex, Way::SetIndex, step::Route::Index, KeyKind::Position},
    KeyedWay{Way::GetField, Way::SetField, step::Route::Index, KeyKind::Identifier},
    KeyedWay{Way::GetKey, Way::SetKey, step::Route::Computed, KeyKind::Any},
    KeyedWay{Way::GetUpvalue, Way::SetUpvalue, step::Route::Upvalue, KeyKind::Identifier},
    KeyedWay{Way::GetGlobal, Way::SetGlobal, step::Route::Global, KeyKind::Identifier},
    KeyedWay{Way::Method, Way::Method, step::Route::Method, KeyKind::Identifier},
    KeyedWay{Way::RawGet, Way::RawSet, step::Route::Raw, KeyKind::Any},
    KeyedWay{Way::ApiRawGetIndex, Way::ApiRawSetIndex, step::Route::Api, KeyKind::Position},
    KeyedWay{Way::ApiGetIndex, Way::ApiSetIndex, step::Route::ApiIndex, KeyKind::Position},
    KeyedWay{Way::ApiGetField, Way::ApiSetField, step::Route::Field, KeyKind::Identifier},
    KeyedWay{Way::ApiGetKey, Way::ApiSetKey, step::Route::ApiKey, KeyKind::Any},
    KeyedWay{Way::ApiRawGetPointer, Way::ApiRawSetPointer, step::Route::ApiPointer,
             KeyKind::Pointer}};

constexpr std::array kListShapes = {TableState::FullArray, TableState::SpareSlots,
                                    TableState::ListInHash};
constexpr std::array kJoinableSorts = {Sort::Integer, Sort::Integer,  Sort::Float,
                                       Sort::Text,    Sort::LongTail, Sort::Name};
/// Keys of a kind: one that the table has, one that it may have lost, one that only the table
/// behind has, and one that neither has.
constexpr int kOtherKeys = 4;

constexpr bool isOfTheLibrary(Way way) { return way >= Way::Insert && way <= Way::Sort; }

Keys positions(int first, int last) { return {Datum::integer(0), 1, first, last}; }

class Crossing {
public:
  Crossing(Pair aim, const Swarm& swarm, TrialState& state, Random& random)
      : aim_(aim), swarm_(swarm), state_(state), random_(random), table_(state.reference) {}

  Steps draw() && {
    chooseStates();
    chooseOtherKeys();
    if (random_.chance(drawing::kRarely)) add(step::Constants{});
    makeTheTable();
    const bool handlesLater = random_.chance(0.5); // Then the metatable is young as well.
    if (!handlesLater) setHandlers();
    if (states_.has(TableState::Old)) age();
    if (handlesLater) setHandlers();
    take(aim_.way);
    // A second write would pass the barrier that the first has missed.
    for (int left = states_.has(TableState::Old) ? 0 : between(0, 3); left > 0; --left)
      take(random_.chance(drawing::kOften) ? aim_.way : random_.pick(kWays));
    check();
    return std::move(steps_);
  }

private:
  int between(int low, int high) { return static_cast<int>(random_.between(low, high)); }
  bool add(const Step& step) {
    const bool taken = state_.take(step);
    if (taken) steps_.push_back(step);
    return taken;
  }
  bool wants(TableState state, double share) {
    return aim_.state == state || (table_.dialect().offers(state) && random_.chance(share));
  }

  void chooseStates() {
    using enum TableState;
    const bool aimsAtAShape = aim_.state <= ListInHash;
    states_ = {aim_.state};
    if (aim_.state == LowHint || (aim_.state >= Old && wants(LowHint, drawing::kSometimes)))
      states_.add({LowHint, SpareSlots});
    else if (!aimsAtAShape)
      states_.add(kListShapes[random_.below(aim_.state == NoHashPart ? 2 : kListShapes.size())]);
    if (aim_.state != DeletedKey && !states_.has(ListInHash))
      states_.add(NoHashPart, wants(NoHashPart, drawing::kSometimes));
    if (!states_.has(NoHashPart)) states_.add(DeletedKey, wants(DeletedKey, drawing::kSometimes));
    states_.add(Weak,
                states_.has(LowHint) && aim_.state <= LowHint && wants(Weak, drawing::kSometimes));
    if (states_.has(Weak)) return;
    states_.add(Old, wants(Old, drawing::kRarely));
    const double share = random_.chance(states_.has(Old) ? drawing::kSometimes : 0.5)
                             ? drawing::kOften
                             : drawing::kRarely;
    for (const auto& [function, table] :
         {std::pair(IndexFunction, IndexTable), std::pair(NewIndexFunction, NewIndexTable)})
      if (const TableState one = random_.chance(0.5) ? function : table;
          !states_.hasAny({function, table}))
        states_.add(one, wants(one, share));
    for (const TableState state : {Length, Pairs}) states_.add(state, wants(state, share));
  }

  const KeyedWay* keyedWay(Way way) const {
    const auto* row = std::ranges::find_if(
        kKeyedWays, [&](const KeyedWay& one) { return one.get == way || one.set == way; });
    return row == kKeyedWays.end() ? nullptr : row;
  }

  Datum otherKey(KeyKind kind, int which) const {
    if (kind == KeyKind::Identifier) return {Sort::Name, std::ssize(kOddNames) + which};
    if (kind == KeyKind::Pointer) return {Sort::Pointer, which};
    if (kind == KeyKind::Position) return Datum::integer(UINT8_MAX - which);
    return anyKeys_[static_cast<std::size_t>(which)];
  }
  void chooseOtherKeys() {
    const KeyedWay* way = keyedWay(aim_.way);
    kind_ = way != nullptr ? way->keys : KeyKind::Any;
    for (int which = 0; Datum& key : anyKeys_) {
      key = swarm_.drawKey(random_);
      // One of these would change the list.
      if (const Datum normal = key.normal(); normal.sort == Sort::Integer && normal.index > 0)
        key = Datum::integer(-which);
      ++which;
    }
  }

  Datum item() {
    if (aim_.way == Way::Method) return {Sort::FreshClosure, between(0, kOtherKeys)};
    if (aim_.way == Way::Concat && random_.chance(drawing::kOften)) {
      const Sort sort = random_.pick(kJoinableSorts);
      const Datum value = random_.chance(drawing::kSometimes) ? swarm_.drawOddNumber(random_)
                          : sort == Sort::Float               ? Datum::real(0.5 * between(-3, 3))
                                                              : Datum{sort, between(0, 9)};
      if (table_.dialect().features.hasAll(featuresOf(sort))) return value;
    }
    if (aim_.way == Way::Sort || random_.chance(0.5))
      return Datum::integer(between(0, drawing::kLongestCrossedList));
    return swarm_.drawValue(random_);
  }

  void fillTheList(int length, step::Route route) {
    if (length < 1) return;
    add(step::Write{positions(1, length), item(), route});
    if (aim_.way != Way::Sort && !random_.chance(drawing::kSometimes)) return;
    for (int left = between(1, 3); left > 0; --left) { // Runs that go down, for a sort to undo.
      const int top = between(1, length);
      add(step::Write{{Datum::integer(top), -1, 0, between(0, top - 1)}, item(), route});
    }
  }

  void makeTheTable() {
    // The library may have a path of its own for a long list.
    const bool isShort = random_.chance(isOfTheLibrary(aim_.way) ? 0.5 : drawing::kOften);
    const int room = 1 << between(states_.has(TableState::LowHint) ? 2 : 1, isShort ? 3 : 8);
    const int hole = room + room / 2; // Where a search by halves looks.
    length_ = states_.has(TableState::FullArray)    ? room
              : states_.has(TableState::SpareSlots) ? between(room + 1, 2 * room - 1)
                                                    : between(1, room - 1);
    if (states_.has(TableState::LowHint))
      length_ = between(hole + 1, 2 * room - 1);
    else if (aim_.state > TableState::ListInHash && random_.chance(drawing::kSometimes))
      length_ = between(0, 1);
    step::Start start;
    if (states_.has(TableState::Weak))
      start.weakness =
          static_cast<step::Weakness>(between(1, static_cast<int>(step::Weakness::BothReversed)));
    if (!add(start)) add(step::Start{});
    // With room in the hash part, no rehash moves the list out of it.
    if (states_.has(TableState::ListInHash))
      add(step::Write{{Datum::integer(-kOtherKeys), -1, 1, 2 * room + 1}, Datum::integer(0)});
    const bool othersFirst = random_.chance(0.5);
    if (!othersFirst) fillTheList(length_, step::Route::Index);
    if (!states_.has(TableState::NoHashPart))
      for (int which = 0; which < 2; ++which)
        add(step::Write{Keys::only(otherKey(hasPositions() ? KeyKind::Any : kind_, which)),
                        item()});
    if (othersFirst) fillTheList(length_, step::Route::Index);
    if (length_ > 1 && random_.chance(drawing::kRarely))
      add(step::Write{Keys::only(Datum::integer(between(1, length_))), {}});
    if (random_.chance(drawing::kSometimes)) add(step::Length::Unchecked);
    if (states_.has(TableState::LowHint)) leaveAHintAt(hole);
    if (!states_.has(TableState::DeletedKey)) return;
    const Keys lost = Keys::only(otherKey(kind_, 1));
    add(step::Write{lost, item()});
    add(step::Write{lost, {}});
  }
  /// Any use of a later key may raise the hint, so the collector comes first.
  void leaveAHintAt(int hole) {
    const bool collects =
        random_.chance(states_.has(TableState::Weak) ? drawing::kOften : drawing::kSometimes);
    if (collects) add(step::Write{positions(length_, length_), {Sort::Young}});
    add(step::Write{positions(hole, hole), {}});
    add(step::Length::Unchecked);
    add(step::Write{positions(hole, hole), item()});
    if (collects) add(step::Collect::Full);
  }
  bool hasPositions() const { return kind_ == KeyKind::Position; }

  bool addFunction(step::Handle handle) {
    step::Handle odd = handle;
    odd.callee = random_.chance(0.5) ? step::Callee::InC : step::Callee::Busy;
    return (random_.chance(drawing::kSometimes) && add(odd)) || add(handle);
  }

  void setHandlers() {
    using enum step::Handler;
    const auto lead = [&](Event event, TableState function, TableState table) {
      if (states_.has(function))
        addFunction({event, random_.chance(drawing::kSometimes) ? Constant : Function});
      if (states_.has(table))
        add(step::Handle{event, random_.chance(drawing::kRarely) ? Chain : Table});
    };
    lead(Event::Index, TableState::IndexFunction, TableState::IndexTable);
    lead(Event::NewIndex, TableState::NewIndexFunction, TableState::NewIndexTable);
    if (states_.has(TableState::Pairs)) addFunction({Event::Pairs, Function});
    const int lengthBehind = std::max(0, length_ + between(-1, 4));
    if (states_.has(TableState::Length)) {
      const std::int64_t largest = table_.dialect().largestInteger - between(0, 2);
      const int usual = random_.chance(0.5) ? lengthBehind : between(-1, length_ + 2);
      if (!random_.chance(drawing::kRarely) || !add(step::Handle{Event::Length, Constant, largest}))
        addFunction({Event::Length, Constant, usual});
    }
    hasBehind_ =
        aim_.way == Way::Move || states_.hasAny({TableState::IndexFunction, TableState::IndexTable,
                                                 TableState::NewIndexFunction,
                                                 TableState::NewIndexTable, TableState::Pairs});
    if (!hasBehind_) return;
    fillTheList(lengthBehind, step::Route::Behind);
    for (int which = 0; which < kOtherKeys - 1; ++which)
      add(step::Write{Keys::only(otherKey(kind_, which)), item(), step::Route::Behind});
  }

  void age() {
    if (random_.chance(0.5) || !add(step::Mode::Generational)) add(step::Mode::Fine);
    add(step::Age{});
    const KeyedWay* way = keyedWay(aim_.way);
    const bool writes = aim_.way == Way::Insert || aim_.way == Way::Move ||
                        (way != nullptr && way->set == aim_.way && aim_.way != Way::Method);
    if (!writes)
      add(step::Write{Keys::only(otherKey(KeyKind::Any, 0)), written(),
                      table_.dialect().offers(Way::RawSet) ? step::Route::Raw
                                                           : step::Route::Index});
  }

  Datum written() {
    if (states_.has(TableState::Old))
      return {Sort::Young, between(0, drawing::kLongestCrossedList)};
    return item();
  }

  void takeWithAKey(const KeyedWay& way, bool writes) {
    const std::array ends = {0, 1, length_, length_, length_ + 1, length_ + 1, length_ + 2};
    Datum key = otherKey(way.keys, between(0, kOtherKeys - 1));
    if (states_.has(TableState::DeletedKey) && random_.chance(0.5))
      key = otherKey(way.keys, 1);
    else if (way.keys == KeyKind::Position ? random_.chance(drawing::kOften)
                                           : way.keys == KeyKind::Any && random_.chance(0.5))
      key = Datum::integer(random_.pick(ends));
    if (way.keys == KeyKind::Any && key.sort == Sort::Integer && random_.chance(drawing::kRarely))
      key = Datum::real(static_cast<float>(key.index));
    const Keys keys = Keys::only(key);
    const bool standsIn = way.route == step::Route::Computed && random_.chance(drawing::kSometimes);
    const step::Route route = standsIn ? step::Route::Userdata : way.route;
    const bool erases = !states_.has(TableState::Old) && random_.chance(drawing::kSometimes);
    add(writes ? Step(step::Write{keys, erases ? Datum{} : written(), route})
               : Step(step::Read{keys, route}));
    later_.emplace_back(step::Read{keys});
  }

  void call(step::Function function) {
    step::Call call = drawCall(function, table_, written(), random_);
    const bool bringsYoung = states_.has(TableState::Old) && function == step::Function::Move;
    if (function == step::Function::Move &&
        random_.chance(bringsYoung ? 0.5 : drawing::kSometimes)) {
      // Nearly all the list, and within it, as one copy of memory could do.
      call.first = between(1, 2);
      call.last = length_ - 1;
      call.target = between(1, 2);
    }
    if (bringsYoung) call.transfer = step::Transfer::In;
    const __int128_t span = call.first && call.last ? __int128_t{*call.last} - *call.first : -1;
    const bool isShort = span >= 0 && span < longestRun(Sort::Young);
    const Keys source{Datum::integer(call.first.value_or(0)), 1, 0,
                      isShort ? static_cast<int>(span) : 0};
    const step::Route from =
        call.transfer == step::Transfer::In ? step::Route::Behind : step::Route::Raw;
    const bool isEmpty = table_.get(source.origin, from).isNil();
    if (isShort && (bringsYoung || (isEmpty && random_.chance(0.5))))
      add(step::Write{source, written(), from});
    const Steps reads = readsAfter(call, table_);
    if (!add(call)) return;
    if (bringsYoung && isShort) add(step::Write{source, {}, from});
    later_.insert(later_.end(), reads.begin(), reads.end());
  }

  void take(Way way) {
    if (const KeyedWay* keyed = keyedWay(way)) return takeWithAKey(*keyed, way != keyed->get);
    if (isOfTheLibrary(way))
      return call(
          static_cast<step::Function>(static_cast<int>(way) - static_cast<int>(Way::Insert)));
    const step::Edit edit = random_.chance(drawing::kSometimes)
                                ? anyOf(step::Edit::RemoveAll, random_)
                                : step::Edit::None;
    switch (way) {
    case Way::Length: add(step::Length::Checked); break;
    case Way::RawLength: add(step::Length::Raw); break;
    case Way::ApiLength: add(step::Length::Api); break;
    case Way::ApiRawLength: add(step::Length::RawApi); break;
    case Way::Pairs: add(step::Walk{step::Iterator::Pairs, edit}); break;
    case Way::ApiNext: add(step::Walk{step::Iterator::Api, edit}); break;
    case Way::Ipairs: add(step::Whole::Ipairs); break;
    case Way::Clear: add(step::Whole::Clear); break;
    default: add(step::Walk{step::Iterator::Called, edit});
    }
  }

  void check() {
    if (states_.has(TableState::Old)) add(step::Collect::FinishCycle);
    if (states_.has(TableState::Weak) && random_.chance(0.5)) add(step::Collect::Full);
    later_.emplace_back(step::Read{positions(0, length_ + 3)});
    for (const Step& step : later_) {
      step::Read read = std::get<step::Read>(step);
      add(read);
      if (read.route == step::Route::Behind || table_.isPlain()) continue;
      add(step::Read{read.keys, step::Route::Raw});
      if (hasBehind_) add(step::Read{read.keys, step::Route::Behind});
    }
    add(step::Walk{});
    add(step::Length::Checked);
  }

  Pair aim_;
  const Swarm& swarm_;
  TrialState& state_;
  Random& random_;
  const Reference& table_;
  Steps steps_;
  Steps later_; ///< Reads, for the end.
  TableStates states_;
  KeyKind kind_ = KeyKind::Any;
  std::array<Datum, kOtherKeys> anyKeys_;
  int length_ = 0;
  bool hasBehind_ = false;
};

} // namespace

Pair drawPair(Random& random) {
  // A write has a barrier on each of its paths, and the library has many arguments.
  if (random.chance(drawing::kSometimes)) {
    const Way call = random.chance(drawing::kOften) ? Way::Insert : Way::Move;
    return {random.chance(drawing::kSometimes) ? call : random.pick(kKeyedWays).set,
            TableState::Old};
  }
  const auto call =
      static_cast<Way>(random.between(static_cast<int>(Way::Insert), static_cast<int>(Way::Sort)));
  return {random.chance(0.5) ? call : random.pick(kWays), random.pick(kStates)};
}

Steps drawCrossing(Pair aim, const Swarm& swarm, TrialState& state, Random& random) {
  return Crossing(aim, swarm, state, random).draw();
}

} // namespace luaadv::properties
