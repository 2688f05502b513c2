#pragma once

#include "core/hashing.hpp"

#include <span>
#include <vector>

namespace luaadv {

inline constexpr std::uint32_t kNoNode = ~std::uint32_t{0};

/// Free (no key), live, or a tombstone (a key and no value). Packed to Lua 5.4's 24 bytes.
struct Node {
  std::uint64_t keyBits = 0;
  std::uint64_t valueBits = 0;
  std::uint32_t next = kNoNode;
  Kind keyKind = Kind::Nil;
  Kind valueKind = Kind::Nil;

  Value key() const { return {keyKind, keyBits}; }
  Value value() const { return {valueKind, valueBits}; }
  bool isFree() const { return keyKind == Kind::Nil; }
  bool isLive() const { return valueKind != Kind::Nil; }
  bool isTombstone() const { return !isFree() && !isLive(); }
};

/// Lua's chained scatter table, of one fixed size at a time. A key's *home* is the node that it
/// hashes to. The *cursor* moves down the nodes to find a free one. Keys are in the form that
/// `normalKey` gives.
///
/// Invariant: each live key is on the chain that starts at its home, and no free node lies at or
/// above the cursor unless it was unlinked.
///
/// Invariant: each live key is on the chain that starts at its home node, and no free node lies
/// at or above the cursor unless it was unlinked.
class HashPart {
public:
  explicit HashPart(const Rules& rules) : hasher_(rules, 0), reuse_(rules.reuse) {}

  /// Starts again with `size` free nodes, built in `storage`, and leaves the old nodes there.
  void restart(const Rules& rules, std::uint32_t size, std::vector<Node>& storage);

  /// The node that holds `key`, live or tombstone, or kNoNode. Adds the nodes visited to `probes`.
  std::uint32_t find(Value key, std::uint64_t& probes) const;

  /// Whether the chain from `key`'s home passes through the keys of many other homes.
  bool isSplicedFrom(Value key) const;

  /// Places an absent key. False if that needs a free node and there is none.
  bool insert(Value key, Value value, std::uint64_t& probes);

  /// Places the live keys of `old`, and returns the probes made.
  /// There must be room.
  std::uint64_t insertAll(std::span<const Node> old, Reinsert order);

  void setValue(std::uint32_t node, Value value) {
    nodes_[node].valueKind = value.kind;
    nodes_[node].valueBits = value.bits;
  }

  /// Takes the key in `node` off its chain and frees a node. Chains must not have merged.
  void unlink(std::uint32_t node, std::uint64_t& probes);

  std::span<const Node> nodes() const { return nodes_; }
  std::uint32_t size() const { return static_cast<std::uint32_t>(nodes_.size()); }
  std::uint32_t cursor() const { return cursor_; }
  std::uint32_t home(Value key) const { return hasher_.home(key); }

private:
  bool place(Value key, Value value, std::uint64_t& probes);
  void leaveForeignChain(std::uint32_t tombstone, std::uint64_t& probes);
  std::uint32_t takeFreeNode(std::uint64_t& probes);
  std::uint32_t predecessor(std::uint32_t node, std::uint32_t start, std::uint64_t& probes) const;

  std::vector<Node> nodes_;
  std::vector<std::uint32_t> unlinked_; ///< Freed above the cursor. Some may be in use again.
  Hasher hasher_;
  Reuse reuse_;
  std::uint32_t cursor_ = 0;
};

} // namespace luaadv
