// The sizing function of core/sizing.hpp, as a formula. Every question to Z3 about counts of keys
// is built from this one, and a test holds it to the full table.
#pragma once

#include "adversary/model/encoding/scale.hpp"

namespace luaadv::model {

/// Is the array part the largest that these keys justify?
Bool suitsArray(const Scale& scale, const Shape& shape, const Counts& keys);
/// Do the keys justify the array part, whether or not they would a larger one?
Bool justifiesArray(const Scale& scale, const Shape& shape, const Counts& keys);

struct RehashTerms {
  Shape before;
  Shape after;
  Bool read = true; ///< Whether it reads the array part.
  Int movedKeys;
  Int hashKeys;      ///< The new key included.
  Bool holds = true; ///< Whether `after` is what the rules make of `before`.
  Int debt;          ///< The debt after it.

  /// Not for `probes`. For `calls`, without the call that inserts the new key.
  Int cost(Cost cost) const;
};

/// The debt that a rehash leaves if it reads the array part.
Int debtOfRead(const Rules& rules, const Shape& before, const Shape& after);
/// Any debt that a table of this shape could have.
Int someDebt(Script& script, const Rules& rules, const Shape& shape);

/// `counted` includes the new key. It asserts nothing in the script, so the caller may require
/// `holds` or its opposite.
RehashTerms encodeRehash(Script& script, const Scale& scale, const Shape& before,
                         const Counts& counted, const Bool& tombstones, const Int& debt,
                         const Shape& after);

} // namespace luaadv::model
