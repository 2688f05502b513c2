#pragma once

#include "core/table.hpp"

namespace luaadv {

enum class Access : std::uint8_t { Write, Read };

/// One assignment to the table, or one read of it.
struct Operation {
  Value key;
  Value value;
  Access access = Access::Write;

  static Operation insert(std::int64_t key) { return {Value::integer(key), kTrue}; }
  static Operation erase(std::int64_t key) { return {Value::integer(key), Value::nil()}; }
  static Operation read(Value key) { return {key, Value::nil(), Access::Read}; }
  friend bool operator==(const Operation&, const Operation&) = default;
};

using Sequence = std::vector<Operation>;

/// True if the operation rehashed.
inline bool perform(Table& table, const Operation& operation) {
  if (operation.access == Access::Write) return table.set(operation.key, operation.value);
  table.get(operation.key);
  return false;
}

inline Table replayed(const Rules& rules, std::span<const Operation> operations) {
  Table table(rules);
  for (const Operation& operation : operations) perform(table, operation);
  return table;
}

} // namespace luaadv
