#include "adversary/real/process/meter.hpp"

#include <algorithm>

namespace luaadv::real {
namespace {

/// Each look reads all of /proc, and the first only sets the mark, so a limit is overrun by a
/// tenth.
constexpr double kLooksPerLimit = 20;
/// The kernel counts CPU time in hundredths of a second.
constexpr double kShortestLookSeconds = 0.02;

} // namespace

bool Meter::exceeded() {
  const double passed = secondsSince(lastLook_);
  if (passed < std::max(limit_ / kLooksPerLimit, kShortestLookSeconds)) return false;
  lastLook_ = Clock::now();
  const GroupUse use = process_.use();
  const double used = use.cpuSeconds - cpuAtLastLook_.value_or(use.cpuSeconds);
  cpuAtLastLook_ = use.cpuSeconds;
  // Several threads can use more than the time that passed.
  charged_ += use.runnable || used > 0 ? std::clamp(used, 0.0, passed) : passed;
  return charged_ > limit_;
}

} // namespace luaadv::real
