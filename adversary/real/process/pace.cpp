#include "adversary/real/process/pace.hpp"

#include "adversary/real/process/status.hpp"
#include "adversary/support/clock.hpp"

#include <sched.h>

#include <algorithm>
#include <array>

namespace luaadv::real {
namespace {

/// It has an interpreter's mix of arithmetic, loads, stores and jumps, and no step waits long for
/// another. So a thread on the same core slows it as much as it slows Lua; arithmetic alone shows
/// under half of that on a wide core. It is written out so that it is the same in every build.
double secondsOfLoop() {
  constexpr std::uint64_t kTurns = 1000;
  std::array<std::uint64_t, 3> slots{};
  const auto start = Clock::now();
  asm volatile(R"(mov %1, %%rcx; .p2align 6
  1: .rept 4
       .rept 2
         add %%rcx, %%rax; xor %%rcx, %%rdx; add %%rcx, %%rsi; xor %%rcx, %%rdi
         mov (%0), %%r8; mov 8(%0), %%r9; mov %%rcx, 16(%0)
       .endr
       jmp 2f; .p2align 4
  2:
     .endr
     dec %%rcx; jnz 1b)"
               :
               : "r"(slots.data()), "i"(kTurns)
               : "rax", "rcx", "rdx", "rsi", "rdi", "r8", "r9", "cc", "memory");
  return secondsSince(start);
}

} // namespace

void PaceGauge::sample(pid_t process) {
  const auto status = ProcessStatus::of(process);
  cpu_set_t ours;
  if (!status || status->state != 'R' || sched_getaffinity(0, sizeof ours, &ours) != 0) return;
  cpu_set_t its;
  CPU_ZERO(&its);
  CPU_SET(status->core, &its);
  if (sched_setaffinity(0, sizeof its, &its) != 0) return;
  const double first = secondsOfLoop(); // One of the two may be interrupted.
  loopsPerSecond_ += 1 / std::min(first, secondsOfLoop());
  ++samples_;
  sched_setaffinity(0, sizeof ours, &ours); // Or the next child would inherit the one core.
}

std::optional<double> PaceGauge::pace() const {
  return samples_ > 0 ? std::optional(samples_ / loopsPerSecond_) : std::nullopt;
}

} // namespace luaadv::real
