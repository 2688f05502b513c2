#pragma once

#include "adversary/layers.hpp"

#include <sys/types.h>

#include <optional>

namespace luaadv::real {

/// What /proc tells of a process.
struct ProcessStatus {
  char state = 0;
  pid_t parent = 0;
  double cpuSeconds = 0; ///< With the children that it has reaped.
  std::size_t core = 0;  ///< The one that it last ran on.

  static std::optional<ProcessStatus> of(pid_t process);
};

/// Whether `git bisect run` has started us, through however many scripts.
bool isUnderBisect();

} // namespace luaadv::real
