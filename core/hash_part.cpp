#include "core/hash_part.hpp"

#include "core/huge_pages.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace luaadv {

void HashPart::restart(const Rules& rules, std::uint32_t size, std::vector<Node>& storage) {
  if (storage.size() != size) storage = std::vector<Node>();
  reserveInHugePages(storage, size);
  storage.assign(size, Node{});
  nodes_.swap(storage);
  unlinked_.clear();
  hasher_ = Hasher(rules, size);
  reuse_ = rules.reuse;
  cursor_ = size;
}

std::uint32_t HashPart::find(Value key, std::uint64_t& probes) const {
  if (nodes_.empty()) return kNoNode;
  std::uint32_t at = home(key);
  for (; at != kNoNode; at = nodes_[at].next) {
    ++probes;
    if (nodes_[at].key() == key) break;
  }
  return at;
}

bool HashPart::isSplicedFrom(Value key) const {
  constexpr unsigned kNodesSeen = 16;
  constexpr unsigned kHomesOfSplice = 4; // Ordinary churn joins two or three chains.
  unsigned changes = 0;
  std::uint32_t at = home(key);
  std::uint32_t lastHome = at;
  for (unsigned seen = 0; seen < kNodesSeen && at != kNoNode; ++seen, at = nodes_[at].next) {
    const std::uint32_t itsHome = home(nodes_[at].key());
    changes += std::exchange(lastHome, itsHome) != itsHome ? 1 : 0;
  }
  return changes >= kHomesOfSplice;
}

inline std::uint32_t HashPart::takeFreeNode(std::uint64_t& probes) {
  while (!unlinked_.empty()) {
    const std::uint32_t node = unlinked_.back();
    unlinked_.pop_back();
    ++probes;
    if (nodes_[node].isFree()) return node;
  }
  while (cursor_ > 0) {
    ++probes;
    if (nodes_[--cursor_].isFree()) return cursor_;
  }
  return kNoNode;
}

inline std::uint32_t HashPart::predecessor(std::uint32_t node, std::uint32_t start,
                                           std::uint64_t& probes) const {
  for (std::uint32_t at = start; at != kNoNode; at = nodes_[at].next) {
    ++probes;
    if (nodes_[at].next == node) return at;
  }
  throw std::logic_error("a key is not on the chain from its home");
}

void HashPart::leaveForeignChain(std::uint32_t tombstone, std::uint64_t& probes) {
  const std::uint32_t itsHome = home(nodes_[tombstone].key());
  if (itsHome != tombstone)
    nodes_[predecessor(tombstone, itsHome, probes)].next =
        std::exchange(nodes_[tombstone].next, kNoNode);
}

[[gnu::always_inline]] inline bool HashPart::place(Value key, Value value, std::uint64_t& probes) {
  const std::uint32_t homeNode = home(key);
  std::uint32_t target = homeNode;
  if (nodes_[homeNode].isLive()) {
    const std::uint32_t spare = takeFreeNode(probes);
    if (spare == kNoNode) return false;
    Node& occupant = nodes_[homeNode];
    const std::uint32_t occupantHome = home(occupant.key());
    if (occupantHome == homeNode) {
      nodes_[spare].next = occupant.next;
      occupant.next = spare;
      target = spare;
    } else {
      nodes_[predecessor(homeNode, occupantHome, probes)].next = spare;
      nodes_[spare] = occupant;
      occupant.next = kNoNode;
    }
  } else if (reuse_ == Reuse::Unlink && nodes_[homeNode].isTombstone()) {
    leaveForeignChain(homeNode, probes);
  }
  // A tombstone that is reused with its link is how two chains come to merge.
  nodes_[target].keyKind = key.kind;
  nodes_[target].keyBits = key.bits;
  setValue(target, value);
  return true;
}

bool HashPart::insert(Value key, Value value, std::uint64_t& probes) {
  return !nodes_.empty() && place(key, value, probes);
}

std::uint64_t HashPart::insertAll(std::span<const Node> old, Reinsert order) {
  std::uint64_t probes = 0;
  const std::size_t last = old.size() - 1;
  for (std::size_t step = 0; step < old.size(); ++step) {
    const Node& node = old[order == Reinsert::Ascending ? step : last - step];
    if (node.isLive()) place(node.key(), node.value(), probes);
  }
  return probes;
}

void HashPart::unlink(std::uint32_t node, std::uint64_t& probes) {
  const std::uint32_t homeNode = home(nodes_[node].key());
  const std::uint32_t successor = nodes_[node].next;
  std::uint32_t freed = node;
  if (node != homeNode) {
    nodes_[predecessor(node, homeNode, probes)].next = successor;
  } else if (successor != kNoNode) {
    nodes_[node] = nodes_[successor];
    freed = successor;
  }
  nodes_[freed] = Node{};
  if (freed >= cursor_) unlinked_.push_back(freed);
  if (unlinked_.size() > 2 * nodes_.size()) { // A home that is freed and retaken is listed again.
    std::ranges::sort(unlinked_);
    unlinked_.erase(std::unique(unlinked_.begin(), unlinked_.end()), unlinked_.end());
  }
}

} // namespace luaadv
