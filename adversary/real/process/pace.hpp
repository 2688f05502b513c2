// A virtual core runs at half speed for seconds at a time, whenever its twin is busy, and CPU time
// does not show that. It is enough to hide a whole doubling of a quadratic cost. So while a child
// is timed, the thread that waits for it keeps moving to the child's core to time a fixed loop of
// 10 µs there: the *pace*. Dividing by it cuts the spread of 150 runs of one program from 18-30% to
// 3-7%, or to 13% for a program that waits for memory.
#pragma once

#include "adversary/layers.hpp"

#include <sys/types.h>

#include <optional>

namespace luaadv::real {

class PaceGauge {
public:
  /// Does nothing unless the process is running, as a wrapper that waits is not.
  void sample(pid_t process);
  /// The seconds that the loop took, on average over the run.
  std::optional<double> pace() const;

private:
  double loopsPerSecond_ = 0; ///< The sum over the samples.
  double samples_ = 0;
};

} // namespace luaadv::real
