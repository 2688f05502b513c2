#include "adversary/probe/ledger.hpp"

#include "adversary/probe/clock.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <cstring>

namespace luaadv::probe {
namespace {

/// Finds the items of one of the recording's lists, by open addressing.
template <class List>
struct Finder {
  std::array<std::uint32_t, 2 * List::capacity()> ids;

  /// 1 more than the index of the item that matches, which is added if it is new. 0 if it is full.
  std::uint32_t idIn(List& list, std::uint64_t hash, auto matches, auto make) {
    std::size_t at = hash % ids.size();
    for (; ids[at] != 0; at = (at + 1) % ids.size())
      if (matches(list.items[ids[at] - 1])) return ids[at];
    if (list.full()) return 0;
    make(list.items[list.count]);
    return ids[at] = ++list.count;
  }
};

/// In pages of its own, which cost nothing until they are used.
struct Index {
  std::array<Account, decltype(Recording::tallies)::capacity()> accounts;
  Finder<decltype(Recording::tallies)> tallies;
  Finder<decltype(Recording::calls)> calls;
  Finder<decltype(Recording::paths)> paths;
  Finder<decltype(Recording::names)> names;
  std::array<std::uint32_t, 1024> sourceByAddress; ///< Only a guess: chunks get collected.
  Nanoseconds heapSpacing;
};
static_assert(sizeof(Index) + sizeof(Recording) < 30 << 20, "docs/commands.md states a bound");

Index* ledgerIndex = nullptr;

void* mappedPages(void* address, std::size_t bytes, int flags, int file) {
  void* pages = mmap(address, bytes, PROT_READ | PROT_WRITE, flags, file, 0);
  return pages == MAP_FAILED ? nullptr : pages;
}

void* replaced(void* pages, std::size_t bytes, int flags, int file) {
  return mappedPages(pages, bytes, flags | (pages != nullptr ? MAP_FIXED : 0), file);
}

std::uint64_t bitsOf(Place place) {
  return std::uint64_t{place.source} << 32U | static_cast<std::uint32_t>(place.line);
}

bool isNamed(const SourceName& name, const char* source) {
  return std::strncmp(name.data(), source, name.size() - 1) == 0;
}

} // namespace

bool openLedger(int file) {
  if (ftruncate(file, sizeof(Recording)) != 0) return false;
  void* index = replaced(ledgerIndex, sizeof(Index), MAP_PRIVATE | MAP_ANONYMOUS, -1);
  void* pages = index != nullptr ? replaced(recording, sizeof(Recording), MAP_SHARED, file) : index;
  if (pages == nullptr) return false;
  ledgerIndex = static_cast<Index*>(index);
  recording = static_cast<Recording*>(pages);
  accountOf({});
  return true;
}

void detachLedger() {
  if (recording != nullptr) replaced(recording, sizeof(Recording), MAP_PRIVATE | MAP_ANONYMOUS, -1);
}

std::uint64_t hashOf(std::uint64_t first, std::uint64_t second) {
  constexpr std::uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
  return (first * kGoldenRatio + second) * kGoldenRatio >> 32U;
}

Place placeAt(const char* source, int line) {
  auto& sources = recording->sources;
  auto& guesses = ledgerIndex->sourceByAddress;
  std::uint32_t& guess = guesses[hashOf(reinterpret_cast<std::uintptr_t>(source)) % guesses.size()];
  if (guess < sources.count && isNamed(sources.items[guess], source)) return {guess, line};
  for (guess = 0; guess < sources.count; ++guess)
    if (isNamed(sources.items[guess], source)) return {guess, line};
  if (sources.full()) return {};
  SourceName& name = sources.add();
  std::strncpy(name.data(), source, name.size() - 1);
  return {guess, line};
}

Account& accountOf(const TallyKey& key) {
  const std::uint64_t rest = static_cast<std::uint64_t>(key.activity) + (key.function << 4U) +
                             (std::uint64_t{key.table} << 20U);
  const TallyId id = ledgerIndex->tallies.idIn(
      recording->tallies, hashOf(bitsOf(key.place), rest),
      [&](const TallyKey& other) { return other == key; },
      [&](Tally& tally) {
        tally = {key};
        ledgerIndex->accounts[recording->tallies.count].tally = &tally;
      });
  return ledgerIndex->accounts[id == 0 ? 0 : id - 1];
}

NameId idOfName(std::string_view name) {
  name = {name.data(), std::min(name.size(), Name().size() - 1)};
  std::uint64_t hash = 0;
  for (const char letter : name) hash = hashOf(hash, static_cast<unsigned char>(letter));
  return ledgerIndex->names.idIn(
      recording->names, hash, [&](const Name& other) { return other.data() == name; },
      [&](Name& made) { std::ranges::copy(name, made.begin()); });
}

CallId idOfCall(const Call& call) {
  return ledgerIndex->calls.idIn(
      recording->calls, hashOf(bitsOf(call.place) + call.function, call.caller),
      [&](const Call& other) { return other == call; }, [&](Call& made) { made = call; });
}

PathCost* pathCostOf(const Account& account, CallId caller) {
  const TallyId tally = account.id();
  const std::uint32_t id = ledgerIndex->paths.idIn(
      recording->paths, hashOf(tally, caller),
      [&](const PathCost& other) { return other.tally == tally && other.caller == caller; },
      [&](PathCost& made) { made = {tally, caller}; });
  return id == 0 ? nullptr : &recording->paths.items[id - 1];
}

void enterPause(const Pause& pause) {
  auto& pauses = recording->pauses;
  Pause& shortest =
      pauses.full() ? *std::ranges::min_element(pauses, {}, &Pause::took) : pauses.add();
  if (pause.took > shortest.took) shortest = pause;
}

void enterHeapSize(std::uint64_t bytes) {
  auto& heap = recording->heap;
  if (heap.full()) {
    heap.count /= 2;
    for (std::size_t at = 0; at < heap.count; ++at) heap.items[at] = heap.items[2 * at];
    ledgerIndex->heapSpacing = recording->cpuTime / heap.count;
  }
  // The last sample is always the latest, until it is far enough from the one before.
  if (heap.count >= 2 && heap.end()[-1].at - heap.end()[-2].at < ledgerIndex->heapSpacing)
    --heap.count;
  heap.add() = {recording->cpuTime, bytes};
}

bool Allowance::isLeft() const {
  return static_cast<double>(spent_ - kFreeChoreTime) <
         kChoreShare * static_cast<double>(recording->cpuTime);
}

Nanoseconds Allowance::now() { return cpuNow(); }

} // namespace luaadv::probe
