#pragma once

#include "adversary/real/build/symbols.hpp"
#include "adversary/real/measure/counter.hpp"

namespace luaadv::real {

/// The bytes that a case holds at its peak, by the line of C that asked Lua's memory manager for
/// them. Empty if the interpreter cannot load the allocator module.
CountsByLine allocationSites(const Interpreter& lua, const Symbolizer& symbols,
                             const NamedCase& subject, std::int64_t n);

} // namespace luaadv::real
