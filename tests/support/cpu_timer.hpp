#pragma once

#include <sys/types.h>

#include <csignal>
#include <ctime>

namespace luaadv::tests {

/// Sends `signal` to this process once `process` has used so much CPU time, however busy the
/// machine is.
inline void signalAfterWork(pid_t process, long milliseconds, int signal) {
  clockid_t clock = CLOCK_PROCESS_CPUTIME_ID;
  clock_getcpuclockid(process, &clock);
  sigevent event{.sigev_signo = signal, .sigev_notify = SIGEV_SIGNAL};
  timer_t timer{};
  timer_create(clock, &event, &timer);
  const itimerspec once{.it_value = {milliseconds / 1000, milliseconds % 1000 * 1'000'000}};
  timer_settime(timer, 0, &once, nullptr);
}

} // namespace luaadv::tests
