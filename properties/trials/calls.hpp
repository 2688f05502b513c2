// Draws calls of the table library.
#pragma once

#include "core/random.hpp"
#include "properties/trials/reference.hpp"

namespace luaadv::properties {

/// A call whose arguments lie mostly at the ends of the list or just past them, and sometimes at
/// the ends of the integers. It is one that the table allows, if such is found quickly.
step::Call drawCall(step::Function function, const Reference& table, Datum value, Random& random);

/// Reads of all that the call may have changed, and of the keys on both sides.
Steps readsAfter(const step::Call& call, const Reference& table);

} // namespace luaadv::properties
