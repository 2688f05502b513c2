// The recording that is being written, and the way to its tallies.
#pragma once

#include "adversary/probe/recording.hpp"

namespace luaadv::probe {

/// Null unless the probe runs.
inline Recording* recording = nullptr;

/// What the probe keeps of a tally for itself.
struct Account {
  Tally* tally = nullptr;
  double nextLook = 0;
  std::uint32_t looksTaken = 0;
  bool looksSlow = false; ///< By the last look.
  Nanoseconds windowWeight = 0;
  std::uint32_t windowCount = 0;
  /// Of a line's `Instructions`: the account of the longest operation that it came straight after.
  const Account* slowestBefore = nullptr;
  Nanoseconds slowestBeforeTook = 0;
};

/// Starts an empty recording in the file. False, with errno, if it cannot be mapped.
bool openLedger(int file);
/// From here on nothing reaches the file.
void detachLedger();

/// Past the recording's limits, these give a place outside Lua code and an account of no line.
Place placeAt(const char* source, int line);
Account& accountOf(Place place, Activity activity, std::uint32_t size = 0);

} // namespace luaadv::probe
