// For a host that embeds Lua: runs `lua-adversary` to turn the recording into a report.
#pragma once

#include "adversary/probe/lua_api.hpp"

namespace luaadv::probe {

/// Runs the words that are on the stack, with no shell and `recordingFile` as standard input.
/// Pushes whether that worked, its output or else its complaint, and whether it exited with 0.
int runReporter(lua_State* state, int recordingFile);

} // namespace luaadv::probe
