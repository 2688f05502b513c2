#pragma once

#include "adversary/probe/tuning.hpp"

#include <algorithm>
#include <ctime>

namespace luaadv::probe {

inline Nanoseconds readClock(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return time.tv_sec * 1000 * kMillisecond + time.tv_nsec;
}

/// The thread's CPU time, so that neither a busy machine nor a wait for input counts. Asking the
/// kernel is too slow to do on each line, so the wall clock stands in across short gaps.
inline Nanoseconds cpuNow() {
  static Nanoseconds lastWall = 0;
  static Nanoseconds lastTold = 0;
  static Nanoseconds wallAhead = 0;
  Nanoseconds wall = readClock(CLOCK_MONOTONIC);
  if (wall - lastWall > kLongestUncheckedGap) {
    const Nanoseconds cpu = readClock(CLOCK_THREAD_CPUTIME_ID);
    wall = readClock(CLOCK_MONOTONIC);
    lastTold = cpu;
    wallAhead = wall - cpu;
  }
  lastWall = wall;
  lastTold = std::max(lastTold, wall - wallAhead);
  return lastTold;
}

} // namespace luaadv::probe
