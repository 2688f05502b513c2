#pragma once

#include "adversary/real/compare/both.hpp"
#include "adversary/real/interpreter/cases.hpp"

namespace luaadv::real {

/// Something that the base does and the patched build cannot.
struct Fault {
  std::string what;
  std::optional<std::string> script;
};

Fault faultOfStarting(const NotLua& failure);

/// A failure under a counter may be the counter's, so the case is run by itself on the plain
/// builds.
std::optional<Fault> faultOfCase(const Both<Interpreter>& plain, const NamedCase& subject,
                                 std::int64_t n);

} // namespace luaadv::real
