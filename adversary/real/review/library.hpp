// Finds the functions that a patch adds to `table`, and learns by trying how each can be called.
// Nothing outside `table` is called, since it may have effects.
#pragma once

#include "adversary/real/review/fault.hpp"
#include "properties/trials/dialect.hpp"

namespace luaadv::real {

/// The names of the functions in `table`.
std::set<std::string> tableFunctionsOf(const Interpreter& lua);

struct NewFunction {
  std::string name;
  /// The calls that returned, and whose last argument made a difference. The shortest come first.
  std::vector<CallForm> forms;
  std::optional<Fault> fault; ///< If a call crashed or hung.
  Growth growth;
};

/// Tries every list of up to four tables, integers, functions and strings on the patched build.
NewFunction learnFunction(const std::string& name, const Interpreter& patched);

/// Its forms, and a few calls with the wrong arguments.
std::vector<CallForm> callsToVerify(const NewFunction& function);

} // namespace luaadv::real
