// Estimates how much memory the entries of a large table keep alive, from a sample of them.
#pragma once

#include "adversary/probe/recording.hpp"

namespace luaadv::probe {

/// Samples the table on top of the scratch stack (nearby_tables.hpp), and sets `bytesPerKey`,
/// `hasBoxedKeys` and `pinsWeakKeys`.
void sampleEntries(GrownTable& grown);

} // namespace luaadv::probe
