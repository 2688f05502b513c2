#pragma once

#include "adversary/real/interpreter/interpreter.hpp"

namespace luaadv::real {

/// Lua text that takes its size from `...`.
struct Timed {
  std::string_view text;
  /// It only works on a table of its own, so it can be repeated in one process, and can do without
  /// the collector.
  bool pure = true;
};

struct Timing {
  double seconds = 0;
  std::uint64_t bytes = 0; ///< As drivers/time.lua counts them; 0 if it cannot.
  ProcessUsage usage;
};

/// A program's text as a Lua expression: a string to compile, or else a function. It comes first in
/// a script, so that it sees none of a driver's variables and keeps its line numbers.
std::string programExpression(const Interpreter& lua, std::string_view program);

/// Times one size in a fresh process. If Lua has no clock, the time is that of the whole process.
/// Throws ChildFailure.
Timing timeOn(const Interpreter& lua, Timed program, std::int64_t n);

/// Why the interpreter cannot compile `text`, if it says so.
std::optional<std::string> syntaxError(const Interpreter& lua, std::string_view text);

} // namespace luaadv::real
