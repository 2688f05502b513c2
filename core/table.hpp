#pragma once

#include "core/costs.hpp"
#include "core/hash_part.hpp"

namespace luaadv {

inline constexpr std::uint64_t kDefaultTableBytes = std::uint64_t{2} << 30;

/// A Lua table that matches real Lua slot for slot under the given rules, and counts its costs.
///
/// Invariant: a key that fits the array part is never live in the hash part, and `census` counts
/// the live keys of both, so that a rehash needs no counting pass.
class Table {
public:
  /// A rehash that would need more than `maxBytes` throws InputError.
  explicit Table(const Rules& rules = {}, std::uint64_t maxBytes = kDefaultTableBytes)
      : rules_(rules), maxBytes_(maxBytes), hash_(rules) {}

  /// `t[key] = value`. True if that rehashed: see `lastRehash`. Throws InputError on a nil or NaN
  /// key.
  bool set(Value key, Value value);
  /// `t[key]`, counted as an operation.
  Value get(Value key);
  /// `t[key]`, not counted.
  Value peek(Value key) const;

  /// Calls `visit(key, value)` in the order of Lua's `next`.
  template <class Visit>
  void forEach(Visit visit) const {
    for (std::uint32_t slot = 0; slot < slotKinds_.size(); ++slot)
      if (slotKinds_[slot] != Kind::Nil) visit(keyOfSlot(slot), slotValue(slot));
    for (const Node& node : hash_.nodes())
      if (node.isLive()) visit(node.key(), node.value());
  }
  std::vector<Value> keys() const;

  const Rules& rules() const { return rules_; }
  const Costs& costs() const { return costs_; }
  const Rehash& lastRehash() const { return lastRehash_; }
  const Census& census() const { return census_; }
  const HashPart& hashPart() const { return hash_; }
  Sizes sizes() const { return {static_cast<std::uint32_t>(slotKinds_.size()), hash_.size()}; }
  std::uint64_t liveKeys() const;
  bool fitsArray(Value normalKey) const {
    return normalKey.kind == Kind::Integer && slotOf(normalKey) < slotKinds_.size();
  }

private:
  std::uint64_t slotOf(Value key) const { return key.bits - firstIndex(rules_); }
  Value keyOfSlot(std::uint32_t slot) const {
    return Value::integer(std::int64_t{slot} + firstIndex(rules_));
  }
  Value slotValue(std::uint64_t slot) const { return {slotKinds_[slot], slotBits_[slot]}; }
  void writeSlot(Value key, Value value);
  std::uint32_t search(Value key, Costs& costs) const;
  Value lookUp(Value key, Costs& costs) const;
  void recount(Value key, bool wasLive, bool isLive);
  bool insert(Value key, Value value);
  void rehash(Value newKey);
  std::uint32_t keysBeyond(std::uint32_t slots) const;
  void resizeArray(std::uint32_t slots);
  void moveOldNodesToArray();

  Rules rules_;
  std::uint64_t maxBytes_;
  std::vector<Kind> slotKinds_;
  std::vector<std::uint64_t> slotBits_;
  HashPart hash_;
  std::vector<Node> oldNodes_; ///< Kept between rehashes of one size, to spare the page faults.
  Census census_{};
  Costs costs_;
  Rehash lastRehash_;
};

} // namespace luaadv
