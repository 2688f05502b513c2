// Writes the Recording. It finds or adds the entries for lines, names and calls, without
// allocating.
#pragma once

#include "adversary/probe/recording.hpp"

namespace luaadv::probe {

/// Null unless the probe runs.
inline Recording* recording = nullptr;

/// The probe's working state for one tally, which the tool does not see.
struct Account {
  Tally* tally = nullptr;
  double nextLook = 0;
  std::uint32_t looksTaken = 0;
  Nanoseconds votesForNext = 0;
  // Of a line's `Instructions`.
  std::uint32_t window = 0; ///< The last window that saw it.
  std::uint32_t turns = 0;  ///< Since it was last entered from above.
  double sampledTime = 0;   ///< In compiled code.
  double sampledWhenTraced = 0;

  TallyId id() const { return static_cast<TallyId>(tally - recording->tallies.begin()) + 1; }
};

/// Starts an empty recording in the file. False, with errno, if it cannot be mapped.
bool openLedger(int file);
/// From here on nothing reaches the file.
void detachLedger();

std::uint64_t hashOf(std::uint64_t first, std::uint64_t second = 0);

/// Each of these finds or adds an entry. Once the recording is full they give, in order: a place
/// outside Lua code, the account of no line, no name, no caller and null.
Place placeAt(const char* source, int line);
Account& accountOf(const TallyKey& key);
NameId idOfName(std::string_view name);
CallId idOfCall(const Call& call);
PathCost* pathCostOf(const Account& account, CallId caller);

void enterPause(const Pause& pause);
void enterHeapSize(std::uint64_t bytes);

/// Limits the time that one of the probe's side jobs takes to a small share of the run.
class Allowance {
public:
  bool isLeft() const;
  /// Does `work` and charges it, if any time is left.
  void spend(auto work) {
    if (!isLeft()) return;
    const Nanoseconds start = now();
    work();
    spent_ += now() - start;
  }

private:
  static Nanoseconds now();
  Nanoseconds spent_ = 0;
};

} // namespace luaadv::probe
