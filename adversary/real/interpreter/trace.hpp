// Runs a sequence of operations on a real interpreter or on the reference table, so that the two
// can be compared.
#pragma once

#include "adversary/real/interpreter/interpreter.hpp"
#include "core/operation.hpp"
#include "core/string_pool.hpp"

namespace luaadv::real {

/// What a table did with a sequence.
struct Trace {
  std::vector<RehashEvent> rehashes; ///< Empty from an interpreter that cannot be watched.
  std::vector<std::uint32_t> order; ///< The final traversal; a key is the number of its last write.
  std::uint64_t peakBytes = 0;
};

/// `operations`, with far integer keys negated if they would take this interpreter gigabytes.
Sequence affordableOn(const Interpreter& lua, Sequence operations);

/// One for each sequence. Throws ChildFailure.
std::vector<Trace> realTraces(const Interpreter& lua, std::span<const Sequence> sequences,
                              const StringPool& strings);

/// The same, from the reference table.
Trace modelTrace(const Rules& rules, const Sequence& operations);

} // namespace luaadv::real
