// Random keys, sequences and rules, biased towards what is hard for a table.
#pragma once

#include "core/operation.hpp"
#include "core/string_pool.hpp"

namespace luaadv::properties {

/// The strings that generated sequences use.
const StringPool& sampleStrings();
const std::vector<Value>& sampleStringValues();

/// Its multiples share a home in every hash part of up to 64 nodes, masked or modulo.
inline constexpr std::int64_t kCollidingStride = std::int64_t{64} * 63 * 31 * 5;

struct SequenceStyle {
  std::size_t length = 100;
  bool deletes = true;
  bool strings = false; ///< Real Lua lays these out differently in every process.
  bool reads = false;
};

/// A key from a family chosen to collide, to sit at the edge of an array part, or to be odd.
Value randomKey(Random& random, bool strings);

/// Phases of runs, scattered inserts, churn, drains and revivals.
Sequence randomSequence(Random& random, SequenceStyle style);

/// Any combination of the rules' usual values.
Rules randomRules(Random& random);

} // namespace luaadv::properties
