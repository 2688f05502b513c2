#include "adversary/real/interpreter/trace.hpp"

#include "adversary/real/interpreter/driver.hpp"
#include "core/case/writer.hpp"
#include "properties/trials/dialect.hpp"

#include <sstream>
#include <unordered_set>

namespace luaadv::real {
namespace {

/// For each operation, the live keys with its own key counted in.
std::vector<std::uint32_t> keysCounted(const Sequence& operations) {
  std::unordered_set<Value, ValueHash> live;
  std::vector<std::uint32_t> counts;
  for (const Operation& operation : operations) {
    const Value key = normalKey({}, operation.key);
    if (operation.access == Access::Write) live.insert(key);
    counts.push_back(static_cast<std::uint32_t>(live.size()));
    if (operation.access == Access::Write && operation.value.isNil()) live.erase(key);
  }
  return counts;
}

/// As drivers/trace.lua reads them. They come in pieces, since some interpreters search a long
/// string slowly.
std::string traceInput(std::span<const Sequence> sequences, const StringPool& strings) {
  constexpr std::size_t kBytesPerPiece = 4096;
  std::string pieces;
  std::string lines;
  const auto add = [&](const std::string& line) {
    lines += line + "\n";
    if (lines.size() > kBytesPerPiece) pieces += luaString(std::exchange(lines, {})) + ",\n";
  };
  for (const Sequence& operations : sequences) {
    for (const Operation& operation : operations)
      add(operation.access == Access::Read
              ? "?"
              : (operation.value.isNil() ? "-" : "+") + luaLiteral(operation.key, strings));
    add(".");
  }
  return "{" + pieces + luaString(lines) + "}";
}

} // namespace

Sequence affordableOn(const Interpreter& lua, Sequence operations) {
  for (Operation& operation : operations)
    if (const Value key = normalKey({}, operation.key); lua.abilities().fillsGaps &&
                                                        key.kind == Kind::Integer &&
                                                        key.asInteger() > kFarthestNearKey)
      operation.key = Value::integer(-key.asInteger());
  return operations;
}

std::vector<Trace> realTraces(const Interpreter& lua, std::span<const Sequence> sequences,
                              const StringPool& strings) {
  const ChildResult result = lua.run(
      driverScript(driverCall("trace.lua", {traceInput(sequences, strings), lua.watchModule()})),
      lua.limits().seconds);
  const auto& layout = lua.abilities().layout;
  std::istringstream words(result.output);
  std::vector<Trace> traces;
  std::vector<Allocation> allocations;
  for (std::string word; traces.size() < sequences.size() && words >> word;) {
    if (word == "alloc") allocations.push_back(Allocation::read(words));
    if (word != "order") continue;
    Trace trace{.peakBytes = peakBytes(allocations)};
    if (layout)
      trace.rehashes = rehashesIn(allocations, *layout, keysCounted(sequences[traces.size()]));
    for (std::uint32_t number = 0; words.peek() == ' ' && words >> number;)
      trace.order.push_back(number);
    traces.push_back(std::move(trace));
    allocations.clear();
  }
  if (result.end != ChildResult::End::Succeeded || traces.size() < sequences.size())
    throw ChildFailure::of(result);
  return traces;
}

Trace modelTrace(const Rules& rules, const Sequence& operations) {
  Trace trace;
  Table table(rules);
  std::int64_t number = 0;
  for (Operation operation : operations) {
    ++number;
    if (!operation.value.isNil()) operation.value = Value::integer(number);
    if (perform(table, operation)) trace.rehashes.push_back({table.costs().ops, table.sizes()});
  }
  table.forEach(
      [&](Value, Value value) { trace.order.push_back(static_cast<std::uint32_t>(value.bits)); });
  return trace;
}

} // namespace luaadv::real
