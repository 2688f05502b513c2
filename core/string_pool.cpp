#include "core/string_pool.hpp"

#include "core/huge_pages.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

namespace luaadv {

std::uint32_t StringPool::hashOf(std::string_view text) const {
  std::uint64_t hash = scramble(scramble(seed_) + text.size());
  for (std::size_t at = 0; at < text.size(); at += 8) {
    std::uint64_t word = 0;
    std::memcpy(&word, text.data() + at, std::min<std::size_t>(8, text.size() - at));
    hash = scramble(hash ^ word);
  }
  return static_cast<std::uint32_t>(hash);
}

Value StringPool::intern(std::string_view text) {
  if (4 * (entries_.size() + 1) > 3 * slots_.size())
    reindex(std::max<std::size_t>(16, 2 * slots_.size()));
  const std::uint32_t hash = hashOf(text);
  const std::size_t mask = slots_.size() - 1;
  std::size_t slot = hash & mask;
  for (; slots_[slot] != kEmptySlot; slot = (slot + 1) & mask) {
    const Value known{Kind::String, slots_[slot]};
    if (static_cast<std::uint32_t>(known.bits) == hash && this->text(known) == text) return known;
  }
  if (unusedIds_.empty()) {
    unusedIds_.push_back(static_cast<std::uint32_t>(entries_.size()));
    if (entries_.size() == entries_.capacity()) reserveInHugePages(entries_, 2 * entries_.size());
    entries_.emplace_back();
  }
  const Value made = Value::string(unusedIds_.back(), hash);
  unusedIds_.pop_back();
  entries_[made.stringId()] = {characters_.size(), static_cast<std::uint32_t>(text.size()),
                               State::Used};
  characters_ += text;
  slots_[slot] = made.bits;
  return made;
}

std::size_t StringPool::bytes() const {
  const std::size_t perString = sizeof(Entry) + 2 * sizeof(std::uint64_t);
  return characters_.size() + (entries_.size() - unusedIds_.size()) * perString;
}

void StringPool::sweep() {
  std::string kept;
  reserveInHugePages(kept, characters_.size());
  for (std::uint32_t id = 0; id < entries_.size(); ++id) {
    Entry& entry = entries_[id];
    if (entry.state == State::Marked) {
      kept += textOf(entry);
      entry = {kept.size() - entry.length, entry.length, State::Used};
    } else if (entry.state == State::Used) {
      entry = {};
      unusedIds_.push_back(id);
    }
  }
  characters_ = std::move(kept);
  reindex(slots_.size());
}

void StringPool::reindex(std::size_t slotCount) {
  const auto old = std::exchange(slots_, {});
  reserveInHugePages(slots_, slotCount);
  slots_.resize(slotCount, kEmptySlot);
  for (const std::uint64_t bits : old) {
    if (bits == kEmptySlot) continue;
    if (!unusedIds_.empty() && entries_[bits >> 32].state == State::Unused) continue;
    std::size_t slot = bits & (slotCount - 1);
    while (slots_[slot] != kEmptySlot) slot = (slot + 1) & (slotCount - 1);
    slots_[slot] = bits;
  }
}

} // namespace luaadv
