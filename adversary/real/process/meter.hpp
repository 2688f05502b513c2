#pragma once

#include "adversary/real/process/executor.hpp"

namespace luaadv::real {

/// Charges a process group for the CPU time that it uses and for the time that it sleeps, but not
/// for waiting its turn on a core. So a limit means the same on a busy machine as on an idle one.
class Meter {
public:
  Meter(const Process& process, double limitSeconds) : process_(process), limit_(limitSeconds) {}

  /// Cheap to ask often: the group is looked at only a few times within the limit.
  bool exceeded();

private:
  const Process& process_;
  double limit_;
  double charged_ = 0;
  std::optional<double> cpuAtLastLook_;
  Clock::time_point lastLook_ = Clock::now();
};

} // namespace luaadv::real
