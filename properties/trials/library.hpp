// The table library, as the manuals describe it. Each call is checked against this. A call that has
// to fail must raise an error and change nothing, but the words of the error are not checked.
#pragma once

#include "properties/trials/reference.hpp"

namespace luaadv::properties {

/// What a call must do. It reads all that it needs before it writes, as a multiple assignment does.
struct CallResult {
  struct Store {
    std::int64_t index = 0;
    Datum value;
  };

  bool raises = false; ///< And then it changes nothing.
  std::vector<Store> stores;
  /// What it returns or joins: so many items, from `first` on.
  std::int64_t first = 1;
  std::vector<Datum> items;
};

/// What the call must do. Nothing where releases differ, or where the call would take long.
std::optional<CallResult> outcomeOf(const Reference& table, const step::Call& call);

} // namespace luaadv::properties
