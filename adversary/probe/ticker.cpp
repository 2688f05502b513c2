#include "adversary/probe/ticker.hpp"

#include "adversary/probe/hook_change.hpp"
#include "adversary/probe/tracer.hpp"
#include "adversary/probe/tuning.hpp"

#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <ctime>
#include <optional>

namespace luaadv::probe {
namespace {

std::optional<timer_t> cpuTimer;

void onTick(int /*signal*/, siginfo_t* /*details*/, void* interrupted) {
  if (wasChangingHooks(*static_cast<const ucontext_t*>(interrupted))) return;
  const int error = errno;
  traceTick();
  errno = error;
}

/// One that the host does not use. The handler stays, since a last tick may be on its way.
std::optional<int> claimSignal() {
  // Valgrind keeps the very last for itself.
  for (int number = SIGRTMAX - 1; number >= SIGRTMIN; --number) {
    struct sigaction action{};
    sigaction(number, nullptr, &action);
    if (action.sa_handler != SIG_DFL && action.sa_sigaction != onTick) continue;
    action.sa_sigaction = onTick;
    action.sa_flags = SA_RESTART | SA_SIGINFO;
    if (sigaction(number, &action, nullptr) == 0) return number;
  }
  errno = EBUSY;
  return std::nullopt;
}

} // namespace

bool startTicker() {
  findCodeThatChangesHooks();
  const auto number = claimSignal();
  if (!number) return false;
  sigset_t ours;
  sigemptyset(&ours);
  sigaddset(&ours, *number);
  pthread_sigmask(SIG_UNBLOCK, &ours, nullptr);
  sigevent event{};
  event.sigev_notify = SIGEV_THREAD_ID;
  event.sigev_signo = *number;
  event._sigev_un._tid = gettid();
  timer_t made{};
  if (timer_create(CLOCK_THREAD_CPUTIME_ID, &event, &made) != 0) return false;
  cpuTimer = made;
  const itimerspec often{{0, kTickInterval}, {0, kTickInterval}};
  return timer_settime(made, 0, &often, nullptr) == 0;
}

void stopTicker() {
  if (cpuTimer) timer_delete(*cpuTimer);
  cpuTimer.reset();
}

} // namespace luaadv::probe
