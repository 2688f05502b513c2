#pragma once

#include <string>

namespace luaadv::tests {

/// Lua that repeats `body` for so many seconds of CPU time, or up to twice that. It reads the clock
/// rarely, since on a busy machine a loop that always reads it gets no ticks. It ends after three
/// long batches, not at a deadline: the clock of a virtual machine jumps when its host pauses it.
inline std::string luaRepeating(const std::string& body, double seconds) {
  return "do local turns, long = 1, 0 repeat local stop = os.clock() + " +
         std::to_string(seconds / 4) + " for _ = 1, turns do " + body +
         " end if os.clock() > stop then long = long + 1 else turns = 2 * turns end until long == "
         "3 end";
}

} // namespace luaadv::tests
