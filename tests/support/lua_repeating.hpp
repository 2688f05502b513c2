#pragma once

#include <string>

namespace luaadv::tests {

/// Lua that repeats `body` for so many seconds of CPU time, or up to twice that. It reads the clock
/// ever more rarely, since on a busy machine a loop that always reads it gets no ticks.
inline std::string luaRepeating(const std::string& body, double seconds) {
  return "do local turns, stop = 1, os.clock() + " + std::to_string(seconds) +
         " repeat for _ = 1, turns do " + body +
         " end turns = 2 * turns until os.clock() > stop end";
}

} // namespace luaadv::tests
