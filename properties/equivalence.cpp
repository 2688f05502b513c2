// A table behaves like std::unordered_map. RapidCheck generates a list of commands and runs each on
// both: `apply` on the map, and `run` on the table, which must then hold just what the map holds.
#include "properties/generators.hpp"

#include <rapidcheck/state.h>

#include <unordered_map>

namespace luaadv::properties {
namespace {

using Map = std::unordered_map<Value, Value, ValueHash>;
using Command = rc::state::Command<Map, LoggedTable>;

/// In Lua, 2.0 and 2 are one key.
Value asKey(Value key) {
  const auto whole = key.kind == Kind::Float ? exactInteger(key.asDouble()) : std::nullopt;
  return whole ? Value::integer(*whole) : key;
}

Value someKeyOf(const Map& map) {
  RC_PRE(!map.empty());
  return std::next(map.begin(), *rc::gen::inRange<std::ptrdiff_t>(0, std::ssize(map)))->first;
}

Value someValue() { return Value::integer(*rc::gen::inRange(0, 1000)); }

/// Consecutive integers near 1, which are what makes an array part grow or shrink.
std::vector<Value> someRun() {
  std::vector<Value> keys;
  for (int key = *rc::gen::inRange(0, 20), left = *rc::gen::inRange(1, 30); left > 0; --left)
    keys.push_back(Value::integer(key++));
  return keys;
}

/// `t[key] = value` for each key. Assigning nil deletes.
struct Assign : Command {
  std::vector<Value> keys;
  Value value;

  Assign(std::vector<Value> to, Value what) : keys(std::move(to)), value(what) {}

  void apply(Map& map) const override {
    for (const Value key : keys)
      if (value.isNil())
        map.erase(asKey(key));
      else
        map[asKey(key)] = value;
  }

  void run(const Map& before, LoggedTable& table) const override {
    for (const Value key : keys) table.perform({key, value});

    const Map map = nextState(before);
    Map traversed;
    table.forEach([&](Value key, Value held) { traversed.emplace(key, held); });
    RC_ASSERT(table.keys().size() == map.size()); // A traversal visits no key twice.
    RC_ASSERT(traversed == map);
    for (const auto& entry : map) RC_ASSERT(table.peek(entry.first) == entry.second);
  }
};

/// `t[key]`
struct Read : Command {
  Value key;

  explicit Read(Value which = *anyKey()) : key(which) {}

  void run(const Map& map, LoggedTable& table) const override {
    const Value expected = map.contains(asKey(key)) ? map.at(asKey(key)) : Value::nil();
    table.perform(Operation::read(key));
    RC_ASSERT(table.get(key) == expected);
  }
};

// clang-format off
struct Insert : Assign { Insert() : Assign({*anyKey()}, someValue()) {} };
struct InsertRun : Assign { InsertRun() : Assign(someRun(), someValue()) {} };
struct Overwrite : Assign { Overwrite(const Map& map) : Assign({someKeyOf(map)}, someValue()) {} };
struct Delete : Assign { Delete(const Map& map) : Assign({someKeyOf(map)}, Value::nil()) {} };
struct DeleteAny : Assign { DeleteAny() : Assign({*anyKey()}, Value::nil()) {} };
struct DeleteRun : Assign { DeleteRun() : Assign(someRun(), Value::nil()) {} };
// clang-format on

void behavesLikeAMap(LoggedTable& table) {
  rc::state::check(Map(), table,
                   rc::state::gen::execOneOfWithArgs<Insert, Insert, Insert, InsertRun, Overwrite,
                                                     Delete, DeleteAny, DeleteRun, Read>());
}

/// The same claim for given operations, each as a command.
void replayAsCommands(LoggedTable& table, const Sequence& operations) {
  rc::state::Commands<Command> commands;
  for (const Operation& operation : operations)
    if (operation.access == Access::Read)
      commands.push_back(std::make_shared<Read>(operation.key));
    else
      commands.push_back(std::make_shared<Assign>(std::vector{operation.key}, operation.value));
  rc::state::runAll(commands, Map(), table);
}

} // namespace

Property mapEquivalence() {
  return {"a table behaves like an unordered map", behavesLikeAMap, replayAsCommands};
}

} // namespace luaadv::properties
