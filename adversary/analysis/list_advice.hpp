// What a program uses a list for, and what would serve that use without passing over all of it.
#pragma once

#include "adversary/layers.hpp"

#include <cstdint>
#include <string>

namespace luaadv::analysis {

enum class ListUse : std::uint8_t {
  Queue,
  Stack,
  NewestFirst,
  RemovalFromMiddle,
  SearchThenRemoval,
  Search,
  OrderedSearch,
  Extreme,
  Sorted,
  Joined,
  Total,
  Copy,
};

std::string adviceFor(ListUse use);

} // namespace luaadv::analysis
