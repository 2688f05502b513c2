#include "adversary/real/interpreter/pace.hpp"

#include "adversary/real/interpreter/meter.hpp"

#include <sched.h>

#include <algorithm>

namespace luaadv {
namespace {

/// Like an interpreter, it keeps several of the core's units busy at once. It is written out so
/// that it is the same in every build.
double secondsOfLoop() {
  constexpr std::uint64_t kTurns = 8000;
  const auto start = Clock::now();
  asm volatile(R"(.p2align 6; mov %0, %%rcx
  1: add %%rcx, %%rax; xor %%rcx, %%rdx; add %%rax, %%rsi; xor %%rdx, %%rdi; add $3, %%r8
     xor %%r8, %%r9; dec %%rcx; jnz 1b)"
               :
               : "i"(kTurns)
               : "rax", "rcx", "rdx", "rsi", "rdi", "r8", "r9", "cc");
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

} // namespace luaadv
