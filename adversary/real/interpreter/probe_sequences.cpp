#include "adversary/real/interpreter/probe_sequences.hpp"

#include "properties/sequences.hpp"

namespace luaadv::real {
namespace {

void appendRun(Sequence& operations, Operation (*make)(std::int64_t), std::int64_t first,
               std::int64_t count) {
  for (std::int64_t key = first; key < first + count; ++key) operations.push_back(make(key));
}

} // namespace

std::vector<Sequence> probeSequences() {
  std::vector<Sequence> probes;
  Random random(1);
  for (std::size_t length = 8; length < 500; length += 8)
    probes.push_back(randomSequence(random, {.length = length}));
  constexpr std::int64_t kFar = 1 << 20;
  // Headroom: a hash part that gains one key for every few that come and go.
  for (const std::int64_t scratchKeys : {0, 6}) {
    Sequence& creeping = probes.emplace_back();
    for (std::int64_t key = 0; key < 300; ++key) {
      appendRun(creeping, Operation::insert, kFar + 7 * key, scratchKeys + 1);
      appendRun(creeping, Operation::erase, kFar + 7 * key + 1, scratchKeys);
    }
  }
  // The floor: a large array part beside a tiny hash part, with far integers and with other keys.
  for (const std::int64_t base : {kFar, -kFar}) {
    Sequence& beside = probes.emplace_back();
    appendRun(beside, Operation::insert, 1, 1024);
    for (std::int64_t key = 0; key < 60; ++key)
      beside.insert(beside.end(),
                    {Operation::insert(base + 5 * key + 10), Operation::erase(base + 5 * key)});
  }
  // The fill: an array part with just so many keys when a rehash comes.
  for (std::int64_t keys = 7; keys < 56; ++keys) {
    Sequence& thinned = probes.emplace_back();
    appendRun(thinned, Operation::insert, 1, 64);
    appendRun(thinned, Operation::erase, 1, 64 - keys);
    appendRun(thinned, Operation::insert, kFar, 2);
  }
  // The debt: after a wasted read, a key waits to double the array part while others come and go.
  for (const std::int64_t slots : {32, 512}) {
    Sequence& waiting = probes.emplace_back();
    appendRun(waiting, Operation::insert, 1, slots);
    waiting.insert(waiting.end(), {Operation::insert(kFar), Operation::insert(slots + 1)});
    for (std::int64_t key = 1; key <= slots / 2; ++key)
      waiting.insert(waiting.end(), {Operation::insert(kFar + key), Operation::erase(kFar + key)});
  }
  // Headroom as the array part grows: a list is added to a full hash part.
  for (std::int64_t nodes = 4; nodes <= 256; nodes *= 2) {
    Sequence& full = probes.emplace_back();
    appendRun(full, Operation::insert, -nodes, nodes);
    appendRun(full, Operation::insert, 1, nodes);
  }
  // And as it shrinks: it gives back just enough keys to fill one.
  for (const std::int64_t nodes : {16, 64}) {
    Sequence& refilled = probes.emplace_back(1, Operation::insert(-1));
    appendRun(refilled, Operation::insert, 1, 4 * nodes);
    appendRun(refilled, Operation::erase, 1, 3 * nodes + 2);
    refilled.push_back(Operation::insert(kFar));
  }
  return probes;
}

} // namespace luaadv::real
