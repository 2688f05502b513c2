#pragma once

#include "core/value.hpp"

#include <string>
#include <string_view>
#include <vector>

namespace luaadv {

/// Gives equal strings the same Value, with a seeded uniform hash in place of Lua's own, which
/// differs in every process.
class StringPool {
public:
  explicit StringPool(std::uint64_t seed = 0) : seed_(seed) {}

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
    std::size_t offset = 0;
    std::uint32_t length = 0;
    State state = State::Unused;
  };
  static constexpr std::uint64_t kEmptySlot = ~std::uint64_t{0};

  std::string_view textOf(const Entry& entry) const {
    return {characters_.data() + entry.offset, entry.length};
  }
  std::uint32_t hashOf(std::string_view text) const;
  void reindex(std::size_t slotCount);

  std::uint64_t seed_;
  std::string characters_;
  std::vector<Entry> entries_;
  std::vector<std::uint32_t> unusedIds_;
  std::vector<std::uint64_t> slots_; ///< Open addressing over the bits of each string's Value.
};

} // namespace luaadv
