// The JSON files that users keep, and give to a later release.
#pragma once

#include "adversary/support/json.hpp"

namespace luaadv::support {

struct StoredFormat {
  const char* name = "";
  std::uint64_t version = 0;
  const char* madeBy = ""; ///< The command, for messages.

  /// Throws InputError if the text has another `format` or `version`.
  Json parse(std::string text) const;
};

} // namespace luaadv::support
