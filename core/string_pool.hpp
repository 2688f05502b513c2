#pragma once

#include "core/rules.hpp"
#include "core/value.hpp"

#include <string>
#include <string_view>
#include <vector>

namespace luaadv {

/// Gives equal strings the same Value, with the hash that a version of Lua gives them.
class StringPool {
public:
  explicit StringPool(std::uint64_t seed = 0, StringHash rule = StringHash::Whole)
      : seed_(seed), rule_(rule) {}

  Value intern(std::string_view text);
  /// Valid until the next `intern` or `sweep`.
  std::string_view text(Value string) const { return textOf(entries_[string.stringId()]); }
  /// The memory that the strings take.
  std::size_t bytes() const;

  /// Keeps `value`, if it is a string, through the next `sweep`.
  void mark(Value value) {
    if (value.kind == Kind::String) entries_[value.stringId()].state = State::Marked;
  }
  /// Forgets every string not marked since the last sweep. The others keep their Value.
  void sweep();

private:
  enum class State : std::uint8_t { Unused, Used, Marked };
  struct Entry {
    std::size_t offset : 56 = 0;
    State state : 8 = State::Unused;
    std::uint32_t length = 0;
    std::uint32_t hash = 0; ///< As the pool's StringHash gives it.
  };
  static constexpr std::size_t kLargestOffset = (std::size_t{1} << 56) - 1;
  static constexpr std::uint64_t kEmptySlot = ~std::uint64_t{0};

  std::string_view textOf(const Entry& entry) const {
    return {characters_.data() + entry.offset, entry.length};
  }
  void reindex(std::size_t slotCount);

  std::uint64_t seed_;
  StringHash rule_;
  std::string characters_;
  std::vector<Entry> entries_;
  std::vector<std::uint32_t> unusedIds_;
  std::vector<std::uint64_t> slots_; ///< Open addressing over each string's id and its whole hash.
};

} // namespace luaadv
