#include "properties/property.hpp"

#include "properties/graph/link_graph.hpp"

#include <rapidcheck.h>

namespace luaadv::properties {

bool LoggedTable::perform(const Operation& operation) {
  log_.push_back(operation);
  const bool rehashed = luaadv::perform(*this, operation);
  RC_ASSERT_FALSE(LinkGraph(hashPart()).hasCycle());
  return rehashed;
}

} // namespace luaadv::properties
