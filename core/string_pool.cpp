#include "core/string_pool.hpp"

#include "core/huge_pages.hpp"
#include "core/string_hash.hpp"

#include <algorithm>
#include <utility>

namespace luaadv {

Value StringPool::intern(std::string_view text) {
  if (4 * (entries_.size() + 1) > 3 * slots_.size())
    reindex(std::max<std::size_t>(16, 2 * slots_.size()));
  // The index has to be quick on just the strings that collide under the rule.
  const std::uint32_t hash = hashString(text, StringHash::Whole, seed_);
  const std::size_t mask = slots_.size() - 1;
  std::size_t slot = hash & mask;
  for (; slots_[slot] != kEmptySlot; slot = (slot + 1) & mask) {
    const Value known{Kind::String, slots_[slot]};
    if (static_cast<std::uint32_t>(known.bits) == hash && this->text(known) == text)
      return Value::string(known.stringId(), entries_[known.stringId()].hash);
  }
  if (unusedIds_.empty()) {
    unusedIds_.push_back(static_cast<std::uint32_t>(entries_.size()));
    if (entries_.size() == entries_.capacity()) reserveInHugePages(entries_, 2 * entries_.size());
    entries_.emplace_back();
  }
  const std::uint32_t id = unusedIds_.back();
  unusedIds_.pop_back();
  entries_[id] = {characters_.size() & kLargestOffset, State::Used,
                  static_cast<std::uint32_t>(text.size()),
                  rule_ == StringHash::Whole ? hash : hashString(text, rule_, seed_)};
  characters_ += text;
  slots_[slot] = Value::string(id, hash).bits;
  return Value::string(id, entries_[id].hash);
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
      entry = {(kept.size() - entry.length) & kLargestOffset, State::Used, entry.length,
               entry.hash};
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
