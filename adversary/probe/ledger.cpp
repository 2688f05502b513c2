#include "adversary/probe/ledger.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <cstring>

namespace luaadv::probe {
namespace {

constexpr std::uint32_t kMostTallies = decltype(Recording::tallies)::capacity();

/// In pages of its own, which cost nothing until they are used.
struct Index {
  std::array<Account, kMostTallies> accounts;
  std::array<std::uint32_t, 2 * kMostTallies> byPlace; ///< Open addressing; 1 more than an index.
  std::array<std::uint32_t, 1024> sourceByAddress;     ///< Only a guess: chunks get collected.
};

Index* ledgerIndex = nullptr;

void* mappedPages(void* address, std::size_t bytes, int flags, int file) {
  void* pages = mmap(address, bytes, PROT_READ | PROT_WRITE, flags, file, 0);
  return pages == MAP_FAILED ? nullptr : pages;
}

void* replaced(void* pages, std::size_t bytes, int flags, int file) {
  return mappedPages(pages, bytes, flags | (pages != nullptr ? MAP_FIXED : 0), file);
}

std::uint64_t mixed(std::uint64_t bits) { return bits * 0x9e3779b97f4a7c15 >> 32; }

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
  accountOf({}, Activity::Instructions);
  return true;
}

void detachLedger() {
  if (recording != nullptr) replaced(recording, sizeof(Recording), MAP_PRIVATE | MAP_ANONYMOUS, -1);
}

Place placeAt(const char* source, int line) {
  auto& sources = recording->sources;
  auto& guesses = ledgerIndex->sourceByAddress;
  std::uint32_t& guess = guesses[mixed(reinterpret_cast<std::uintptr_t>(source)) % guesses.size()];
  if (guess < sources.count && isNamed(sources.items[guess], source)) return {guess, line};
  for (guess = 0; guess < sources.count; ++guess)
    if (isNamed(sources.items[guess], source)) return {guess, line};
  if (sources.full()) return {};
  SourceName& name = sources.add();
  std::strncpy(name.data(), source, name.size() - 1);
  return {guess, line};
}

Account& accountOf(Place place, Activity activity, std::uint32_t size) {
  auto& slots = ledgerIndex->byPlace;
  const std::uint64_t key = (std::uint64_t{place.source} << 40) +
                            (static_cast<std::uint64_t>(place.line) << 4) +
                            static_cast<std::uint64_t>(activity);
  std::size_t at = mixed(key) % slots.size();
  for (; slots[at] != 0; at = (at + 1) % slots.size()) {
    Account& account = ledgerIndex->accounts[slots[at] - 1];
    const Tally& tally = *account.tally;
    if (tally.place == place && tally.activity == activity && tally.size == size) return account;
  }
  if (recording->tallies.full()) return ledgerIndex->accounts[0];
  Account& account = ledgerIndex->accounts[recording->tallies.count];
  account.tally = &(recording->tallies.add() = {place, activity, size});
  slots[at] = recording->tallies.count;
  return account;
}

} // namespace luaadv::probe
