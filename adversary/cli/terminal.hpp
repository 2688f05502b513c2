#pragma once

#include "adversary/present/text.hpp"
#include "adversary/support/budget.hpp"

#include <thread>

namespace luaadv::cli {

/// Standard output. Its width is COLUMNS, or the terminal's, or else 80. It has colour if it is a
/// terminal, unless NO_COLOR is set or TERM is `dumb`.
Screen outputScreen();

/// Tells standard error. The message is folded on a terminal, and is one line for a log.
void complain(const std::string& message);

/// Makes Ctrl-C and SIGTERM end `untilInterrupted`. A later Ctrl-C ends the program at once.
void catchInterrupts();
/// A budget without a limit, which shows its progress.
Budget untilInterrupted();
/// If the work goes on well past the end of `budget`, the thread says once what it is busy with.
std::jthread announceOverrun(const Budget& budget);

/// Keeps one line on standard error up to date, if that is a terminal. Any thread may call it.
void showProgress(const std::string& text);
void clearProgress();

} // namespace luaadv::cli
