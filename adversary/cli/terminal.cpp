#include "adversary/cli/terminal.hpp"

#include "adversary/support/budget.hpp"
#include "adversary/support/format.hpp"

#include <csignal>
#include <cstdio>
#include <mutex>
#include <unistd.h>

namespace luaadv {

namespace {

constexpr double kRedrawSeconds = 0.2;
/// `timeout` and some terminals deliver one interrupt twice.
constexpr double kEchoSeconds = 0.5;

std::atomic<bool> interrupted = false;
std::atomic<Clock::time_point> interruptedAt;

void onInterrupt(int signal) {
  if (!interrupted) {
    interruptedAt = Clock::now();
    interrupted = true;
  } else if (secondsSince(interruptedAt) > kEchoSeconds) {
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  }
}

struct ProgressLine {
  std::mutex mutex;
  Clock::time_point drawn = Clock::now();
  bool visible = false;
  bool isTerminal = isatty(STDERR_FILENO) == 1;
};

ProgressLine& progressLine() {
  static ProgressLine line;
  return line;
}

} // namespace

void catchInterrupts() {
  struct sigaction action{};
  action.sa_handler = onInterrupt; // Without SA_RESTART, so that a read from a pipe ends too.
  for (const int signal : {SIGINT, SIGTERM}) sigaction(signal, &action, nullptr);
}

const std::atomic<bool>& interruptFlag() { return interrupted; }

void showProgress(const std::string& text) {
  ProgressLine& line = progressLine();
  if (!line.isTerminal) return;
  const std::scoped_lock lock(line.mutex);
  if (secondsSince(line.drawn) < kRedrawSeconds) return;
  line.drawn = Clock::now();
  line.visible = true;
  std::fputs(("\r\033[K" + printable(text.substr(0, 78))).c_str(), stderr);
}

void clearProgress() {
  if (std::exchange(progressLine().visible, false)) std::fputs("\r\033[K", stderr);
}

} // namespace luaadv
