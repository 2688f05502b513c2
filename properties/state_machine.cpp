#include "properties/state_machine.hpp"

#include "core/case/writer.hpp"
#include "properties/sequences.hpp"

#include <rapidcheck.h>
#include <rapidcheck/state.h>

namespace luaadv {
namespace {

struct MapState {
  Rules rules;
  ReferenceMap map;
  std::vector<Value> erased;

  void apply(const Operation& operation) {
    const Value key = normalKey(rules, operation.key);
    if (operation.value.isNil() && map.contains(key)) erased.push_back(key);
    assign(map, key, operation.value);
  }
};

using TableCommand = rc::state::Command<MapState, CheckedTable>;

std::int64_t drawBetween(std::int64_t low, std::int64_t high) {
  return *rc::gen::resize(100, rc::gen::inRange(low, high + 1));
}

Value drawKey() {
  Random random(static_cast<std::uint64_t>(drawBetween(0, 1 << 20)));
  return randomKey(random, true);
}

Value drawLiveKey(const MapState& state) {
  if (state.map.empty()) return drawKey();
  return std::next(state.map.begin(), drawBetween(0, std::ssize(state.map) - 1))->first;
}

/// Any command that only assigns.
struct Assignments : TableCommand {
  Sequence operations;

  void apply(MapState& state) const override {
    for (const Operation& operation : operations) state.apply(operation);
  }
  void run(const MapState&, CheckedTable& table) const override {
    for (const Operation& operation : operations) table.perform(operation);
  }
  void show(std::ostream& out) const override { out << writeCase(operations, {}, sampleStrings()); }

  void addRun(Value value) {
    const std::int64_t first = drawBetween(0, 1) == 0 ? 1 : drawBetween(-20, 40);
    for (std::int64_t key = first, end = first + drawBetween(1, 40); key < end; ++key)
      operations.push_back({Value::integer(key), value});
  }
};

struct SetKey : Assignments {
  SetKey() { operations = {{drawKey(), drawKey()}}; }
};
struct Overwrite : Assignments {
  explicit Overwrite(const MapState& state) { operations = {{drawLiveKey(state), drawKey()}}; }
};
struct DeleteLive : Assignments {
  explicit DeleteLive(const MapState& state) { operations = {{drawLiveKey(state), Value::nil()}}; }
};
struct DeleteAny : Assignments {
  DeleteAny() { operations = {{drawKey(), Value::nil()}}; }
};
struct Revive : Assignments {
  explicit Revive(const MapState& state) {
    operations = {{state.erased.empty() ? drawKey() : state.erased.back(), kTrue}};
  }
};
struct SetRun : Assignments {
  SetRun() { addRun(kTrue); }
};
struct DeleteRun : Assignments {
  DeleteRun() { addRun(Value::nil()); }
};
/// Uses up free nodes, so that the table rehashes without growing.
struct ScratchKeys : Assignments {
  ScratchKeys() {
    Random random(static_cast<std::uint64_t>(drawBetween(0, 1 << 20)));
    for (std::int64_t left = drawBetween(1, 12); left > 0; --left) {
      const Value key = randomKey(random, true);
      operations.insert(operations.end(), {{key, kTrue}, {key, Value::nil()}});
    }
  }
};

struct GetKey : TableCommand {
  Value key;

  explicit GetKey(const MapState& state)
      : key(drawBetween(0, 1) == 0 ? drawKey() : drawLiveKey(state)) {}
  void run(const MapState& state, CheckedTable& table) const override {
    table.perform(Operation::read(key));
    const auto known = state.map.find(normalKey(state.rules, key));
    RC_ASSERT(table.table().peek(key) == (known == state.map.end() ? Value::nil() : known->second));
  }
};

struct Traverse : TableCommand {
  void run(const MapState& state, CheckedTable& table) const override {
    ReferenceMap seen;
    table.table().forEach(
        [&](Value key, Value value) { RC_ASSERT(seen.emplace(key, value).second); });
    const bool sameEntries = seen == state.map;
    RC_ASSERT(sameEntries);
  }
};

} // namespace

void runTableCommands(CheckedTable& table) {
  rc::state::check(MapState{table.table().rules(), {}, {}}, table,
                   rc::state::gen::execOneOfWithArgs<SetKey, SetKey, SetKey, Overwrite, DeleteLive,
                                                     DeleteLive, DeleteAny, Revive, SetRun,
                                                     DeleteRun, ScratchKeys, GetKey, Traverse>());
}

} // namespace luaadv
