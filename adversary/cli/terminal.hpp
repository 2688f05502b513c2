#pragma once

#include <atomic>
#include <string>

namespace luaadv {

/// Makes Ctrl-C and SIGTERM set `interruptFlag`. A later Ctrl-C ends the program at once.
void catchInterrupts();
const std::atomic<bool>& interruptFlag();

/// Keeps one line on standard error up to date, if that is a terminal. Any thread may call it.
void showProgress(const std::string& text);
void clearProgress();

} // namespace luaadv
