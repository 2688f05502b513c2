#include "core/table.hpp"

#include "core/error.hpp"
#include "core/huge_pages.hpp"

#include <cmath>
#include <numeric>

namespace luaadv {

inline std::uint32_t Table::search(Value key, Costs& costs) const {
  constexpr std::uint64_t kLongSearch = 8; // Shorter ones are no fault, so their kind is not asked.
  std::uint64_t probes = 0;
  const std::uint32_t node = hash_.find(key, probes);
  costs.probes += probes;
  if (probes > kLongSearch && hash_.isSplicedFrom(key)) costs.splicedProbes += probes;
  return node;
}

bool Table::set(Value key, Value value) {
  if (key.isNil()) throw InputError("table index is nil");
  if (key.kind == Kind::Float && std::isnan(key.asDouble())) throw InputError("table index is NaN");
  key = normalKey(rules_, key);
  ++costs_.ops;
  if (fitsArray(key)) {
    const bool wasLive = slotKinds_[slotOf(key)] != Kind::Nil;
    recount(key, wasLive, !value.isNil());
    writeSlot(key, value);
    return false;
  }
  const std::uint32_t node = search(key, costs_);
  if (node == kNoNode) return insert(key, value);
  recount(key, hash_.nodes()[node].isLive(), !value.isNil());
  if (value.isNil() && rules_.deletion == Deletion::Unlink)
    hash_.unlink(node, costs_.probes);
  else
    hash_.setValue(node, value);
  return false;
}

Value Table::get(Value key) {
  ++costs_.ops;
  return lookUp(key, costs_);
}

Value Table::peek(Value key) const {
  Costs uncounted;
  return lookUp(key, uncounted);
}

std::vector<Value> Table::keys() const {
  std::vector<Value> keys;
  keys.reserve(liveKeys());
  forEach([&](Value key, Value) { keys.push_back(key); });
  return keys;
}

std::uint64_t Table::liveKeys() const {
  return std::accumulate(census_.begin(), census_.end(), std::uint64_t{0});
}

void Table::writeSlot(Value key, Value value) {
  slotKinds_[slotOf(key)] = value.kind;
  slotBits_[slotOf(key)] = value.bits;
}

Value Table::lookUp(Value key, Costs& costs) const {
  if (key.isNil()) return key;
  key = normalKey(rules_, key);
  if (fitsArray(key)) return slotValue(slotOf(key));
  const std::uint32_t node = search(key, costs);
  return node == kNoNode ? Value::nil() : hash_.nodes()[node].value();
}

void Table::recount(Value key, bool wasLive, bool isLive) {
  if (wasLive == isLive) return;
  std::uint32_t& count = census_[rangeOf(rules_, key)];
  count = isLive ? count + 1 : count - 1;
  if (isLive) ++costs_.calls;
}

bool Table::insert(Value key, Value value) {
  if (value.isNil()) {
    if (!rules_.nilLeavesTombstone()) return false;
    ++costs_.calls;
  }
  const bool full = !hash_.insert(key, value, costs_.probes);
  if (full) {
    rehash(key);
    if (fitsArray(key))
      writeSlot(key, value);
    else
      hash_.insert(key, value, costs_.probes);
  }
  recount(key, false, !value.isNil());
  return full;
}

void Table::rehash(Value newKey) {
  const Sizes before = sizes();
  // No node is free, so every node without a live key is a tombstone.
  const std::uint32_t liveNodes = keysBeyond(before.array);
  const Rehash plan = planRehash(rules_, before, census_, rangeOf(rules_, newKey),
                                 liveNodes < before.hash, lastRehash_.debt);
  const std::uint64_t bytes =
      (std::uint64_t{before.hash} + plan.after.hash) * sizeof(Node) +
      std::uint64_t{plan.after.array} * (sizeof(Kind) + sizeof(std::uint64_t));
  if (bytes > maxBytes_)
    throw InputError("the table would pass the memory limit of " + std::to_string(maxBytes_ >> 20) +
                     " MiB");

  hash_.restart(rules_, plan.after.hash, oldNodes_);
  std::uint64_t probes = 0;
  for (std::uint32_t slot = plan.after.array; slot < before.array; ++slot)
    if (slotKinds_[slot] != Kind::Nil) hash_.insert(keyOfSlot(slot), slotValue(slot), probes);
  if (plan.after.array != before.array) resizeArray(plan.after.array);
  if (keysBeyond(plan.after.array) < liveNodes) moveOldNodesToArray();
  probes += hash_.insertAll(oldNodes_, rules_.reinsert);
  if (plan.after.hash != before.hash) oldNodes_ = std::vector<Node>();

  lastRehash_ = plan;
  costs_.add(plan);
  costs_.probes += probes;
  costs_.rehashProbes += probes;
}

std::uint32_t Table::keysBeyond(std::uint32_t slots) const {
  return std::accumulate(census_.begin() + rangesIn(rules_, slots), census_.end(), 0U);
}

void Table::resizeArray(std::uint32_t slots) {
  reserveInHugePages(slotKinds_, slots);
  slotKinds_.resize(slots, Kind::Nil);
  reserveInHugePages(slotBits_, slots);
  slotBits_.resize(slots);
}

void Table::moveOldNodesToArray() {
  for (Node& node : oldNodes_) {
    if (!fitsArray(node.key()) || !node.isLive()) continue;
    writeSlot(node.key(), node.value());
    node.valueKind = Kind::Nil;
  }
}

} // namespace luaadv
