// RapidCheck's generators of keys and of sequences. sequences.hpp has the distributions behind
// them, which the comparisons with real interpreters share.
#pragma once

#include "properties/property.hpp"

#include <rapidcheck.h>

namespace luaadv::properties {

/// Numbers, booleans and strings. Many collide, or lie at the edge of an array part.
rc::Gen<Value> anyKey();

/// Up to 300 inserts, deletes and reads.
rc::Gen<Sequence> anySequence();
rc::Gen<Sequence> anyInserts();

/// The property that `claim` holds of each sequence that `sequences` generates.
Property forAll(std::string name, rc::Gen<Sequence> sequences,
                void (*claim)(LoggedTable&, const Sequence&));

} // namespace luaadv::properties
