#include "adversary/cli/terminal.hpp"

#include "adversary/present/folding.hpp"
#include "adversary/real/process/environment.hpp"
#include "adversary/support/format.hpp"

#include <charconv>
#include <condition_variable>
#include <csignal>
#include <cstdio>
#include <mutex>
#include <sys/ioctl.h>
#include <unistd.h>
#include <utility>

namespace luaadv::cli {

namespace {

constexpr double kRedrawSeconds = 0.2;
/// `timeout` and some terminals deliver one interrupt twice.
constexpr double kEchoSeconds = 0.5;

Interrupt interruptedAt = kNever;

void onInterrupt(int signal) {
  if (interruptedAt.load() == kNever) {
    interruptedAt = Clock::now();
  } else if (secondsSince(interruptedAt) > kEchoSeconds) {
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  }
}

struct ProgressLine {
  std::mutex mutex;
  Clock::time_point drawn = Clock::now();
  std::string text; ///< The latest, whether or not it was drawn.
  bool visible = false;
  bool isTerminal = isatty(STDERR_FILENO) == 1 && environmentValue("TERM") != "dumb";
};

ProgressLine& progressLine() {
  static ProgressLine line;
  return line;
}

Screen screenOf(int descriptor) {
  constexpr std::size_t kNarrowestScreen = 20; // Below this, indents would leave no room.
  Screen screen;
  if (winsize size{}; ioctl(descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col > 0)
    screen.columns = size.ws_col;
  const std::string given = environmentValue("COLUMNS");
  std::uint16_t columns = 0;
  std::from_chars(given.data(), given.data() + given.size(), columns);
  screen.columns = std::max<std::size_t>(columns > 0 ? columns : screen.columns, kNarrowestScreen);
  screen.isFile = isatty(descriptor) != 1;
  screen.colour =
      !screen.isFile && environmentValue("NO_COLOR").empty() && environmentValue("TERM") != "dumb";
  return screen;
}

} // namespace

Screen outputScreen() { return screenOf(STDOUT_FILENO); }

void complain(const std::string& message) {
  clearProgress();
  const std::string line = "lua-adversary: " + printable(message);
  const bool folds = isatty(STDERR_FILENO) == 1;
  std::fputs((folds ? wrapped(line, screenOf(STDERR_FILENO).proseColumns()) : line + "\n").c_str(),
             stderr);
}

void catchInterrupts() {
  struct sigaction action{};
  action.sa_handler = onInterrupt; // Without SA_RESTART, so that a read from a pipe ends too.
  for (const int signal : {SIGINT, SIGTERM}) sigaction(signal, &action, nullptr);
}

Budget untilInterrupted() { return {.interrupt = &interruptedAt, .onProgress = showProgress}; }

std::jthread announceOverrun(const Budget& budget) {
  return std::jthread([overdue = budget.withGrace().withGrace()](const std::stop_token& stop) {
    std::mutex own;
    std::unique_lock waiting(own);
    std::condition_variable_any nobody;
    while (!overdue.expired())
      if (nobody.wait_for(waiting, stop, std::chrono::duration<double>(kRedrawSeconds),
                          [&] { return stop.stop_requested(); }))
        return;
    const std::scoped_lock lock(progressLine().mutex);
    const std::string& doing = progressLine().text;
    complain("still finishing" + (doing.empty() ? "" : " (" + doing + ")") + "; Ctrl-C " +
             (overdue.interrupted() ? "again" : "twice") + " gives up at once");
  });
}

void showProgress(const std::string& text) {
  ProgressLine& line = progressLine();
  const std::scoped_lock lock(line.mutex);
  // A new step may be the last news for a while, so only a change of figures can wait.
  const auto verbOf = [](const std::string& words) { return words.substr(0, words.find(' ')); };
  const bool isNewStep = line.visible && verbOf(text) != verbOf(line.text) &&
                         std::isdigit(static_cast<unsigned char>(text[0])) == 0;
  line.text = text;
  if (!line.isTerminal || (!isNewStep && secondsSince(line.drawn) < kRedrawSeconds)) return;
  line.drawn = Clock::now();
  line.visible = true;
  // A line that reached the last column would wrap, and could not be redrawn.
  const std::size_t room = screenOf(STDERR_FILENO).columns - 1;
  std::string shown = printable(text);
  while (columnsOf(shown) > room) shown.erase(std::min(shown.rfind(' '), shown.size() - 1));
  std::fputs(("\r\033[K" + shown).c_str(), stderr);
}

void clearProgress() {
  if (std::exchange(progressLine().visible, false)) std::fputs("\r\033[K", stderr);
}

} // namespace luaadv::cli
