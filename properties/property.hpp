// What a property is. Each file beside this one states one, and suites.hpp runs them.
#pragma once

#include "core/operation.hpp"

#include <functional>
#include <string>

namespace luaadv::properties {

/// A table that logs its operations, so that a failure can be shrunk and written as a Lua file.
class LoggedTable : public Table {
public:
  using Table::Table;

  /// True if the operation rehashed. Fails the property if it left a ring of links, on which the
  /// next operation would hang.
  bool perform(const Operation& operation);

  const Sequence& log() const { return log_; }

private:
  Sequence log_;
};

/// A claim about tables. Both functions get an empty table, and use RC_ASSERT.
struct Property {
  std::string name;
  /// Checks the claim on operations that RapidCheck generates.
  std::function<void(LoggedTable&)> check;
  /// Checks it on given operations, to shrink a failure.
  std::function<void(LoggedTable&, const Sequence&)> replay;
};

Property mapEquivalence();    // equivalence.cpp
Property chainIntegrity();    // chains.cpp
Property sizeInvariants();    // invariants.cpp
Property countEquivalence();  // counts.cpp
Property insertOnlyRemarks(); // paper_bounds.cpp
Property insertOnlyBound();   // paper_bounds.cpp
Property caseRoundTrip();     // round_trip.cpp

} // namespace luaadv::properties
