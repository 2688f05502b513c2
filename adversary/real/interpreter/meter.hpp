#pragma once

#include "adversary/support/budget.hpp"

#include <sys/types.h>

namespace luaadv {

/// What /proc tells of a process.
struct ProcessStatus {
  char state = 0;
  double cpuSeconds = 0; ///< With the children that it has reaped.
  std::size_t core = 0;  ///< The one that it last ran on.

  static std::optional<ProcessStatus> of(pid_t process);
};

/// Charges a process group for the CPU time that it uses and for the time that it sleeps, but not
/// for waiting its turn on a core. So a limit means the same on a busy machine as on an idle one.
class Meter {
public:
  Meter(pid_t group, double limitSeconds) : group_(group), limit_(limitSeconds) {}

  /// Cheap to ask often: the group is looked at only a few times within the limit.
  bool exceeded();

private:
  pid_t group_;
  double limit_;
  double charged_ = 0;
  std::optional<double> cpuAtLastLook_;
  Clock::time_point lastLook_ = Clock::now();
};

} // namespace luaadv
