#pragma once

#include <span>
#include <string_view>
#include <vector>

namespace luaadv {

/// Indices from 0, without the end.
struct LineRange {
  std::size_t begin = 0;
  std::size_t end = 0;

  friend bool operator==(LineRange, LineRange) = default;
};

struct Hunk {
  LineRange removed;
  LineRange added;

  friend bool operator==(Hunk, Hunk) = default;
};

/// Past so many edits, all between a file's common start and end is one hunk.
inline constexpr int kMostEdits = 4000;

/// The fewest edits that make `after` from `before`, in order.
std::vector<Hunk> hunksBetween(std::span<const std::string_view> before,
                               std::span<const std::string_view> after);

} // namespace luaadv
