// What the entries of a large table keep alive, from a sample of them.
#pragma once

#include "adversary/probe/recording.hpp"

namespace luaadv::probe {

/// Of the table on top of the scratch stack: sets `bytesPerKey`, `hasBoxedKeys` and `pinsWeakKeys`.
void sampleEntries(GrownTable& grown);

} // namespace luaadv::probe
