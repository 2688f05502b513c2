#pragma once

#include "core/case/case.hpp"
#include "core/operation.hpp"
#include "core/string_pool.hpp"

#include <functional>

namespace luaadv {

/// A step is one turn of a loop, one statement, one operator, or 16 bytes of a new string.
inline constexpr std::uint64_t kMaxSteps = 200'000'000;
inline constexpr std::size_t kMaxPoolBytes = std::size_t{512} << 20;

struct RunOptions {
  std::optional<std::int64_t> n;
  std::uint64_t stringSeed = 0;
  std::uint64_t maxSteps = kMaxSteps;
  std::uint64_t maxTableBytes = kDefaultTableBytes;
  /// Sees each operation once it is done. With this set, no string is ever forgotten.
  std::function<void(const Operation&, const Table&)> onOperation;
  std::function<void(const Table&)> onRehash;
  /// Asked after each rehash and every few thousand operations; true ends the run early.
  std::function<bool(const Table&)> shouldStop;
};

struct Run {
  Table table;
  StringPool strings;
  std::optional<std::int64_t> n; ///< As given, or the case's default.
  bool finished = true;
};

/// Streams the case's operations into a new table, without storing them. Throws CaseError where
/// Lua would raise an error, or at a limit.
Run runCase(const Case& program, const Rules& rules, const RunOptions& options = {});

} // namespace luaadv
