// The large sizes that trials reach. C code trips where a count outgrows a char or a short, so each
// thing that can be large is taken just past 2^8, 2^15 and 2^16. Slots, integer keys, constant
// items and lists also go past 2^20, and one key has 32 MB. One trial in 24 aims at such an
// *extent*.
#pragma once

#include "core/random.hpp"
#include "properties/trials/steps.hpp"

namespace luaadv::properties {

/// What can be large.
enum class Dimension : std::uint8_t {
  Slots,
  ShrunkSlots,
  SparseSlots,
  HalfFullSlots,
  Presized,
  IntegerNodes,
  FloatNodes,
  StringNodes,
  ObjectNodes,
  MarkedSlots,
  MarkedNodes,
  EphemeronSlots,
  EphemeronNodes,
  WeakSlots,
  WeakNodes,
  WeakKeys,
  Literals,
  Calls,
  Fields,
  LiteralsAndACall,
  FieldsAndACall,
  Spread,
  Packed,
  Inserted,
  Removed,
  MovedUp,
  MovedDown,
  Copied,
  Joined,
  Sorted,
  ComparedBytes,
  JoinedBytes,
  KeyBytes,
};

/// More than 2^bits of something.
struct Extent {
  Dimension dimension;
  int bits = 0;

  std::string name() const;
  friend auto operator<=>(Extent, Extent) = default;
};

/// The extents that a dialect can reach, the smallest first.
std::vector<Extent> extentsOf(const Dialect& dialect);

/// A step that just reaches it. Whatever else the step does is drawn.
Step drawReaching(Extent extent, const Dialect& dialect, Random& random);
/// The size of such a step, and 0 for any other.
int countOf(const Step& step);
/// The same step at another size. A place near its end stays near the end.
Step withCount(Step step, int count);

} // namespace luaadv::properties
