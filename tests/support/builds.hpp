// Stand-ins for patched builds and other implementations, and the reports on them.
#pragma once

#include "tests/support/sandbox.hpp"

namespace luaadv::tests {

/// Lua that defines `raise("SEGV")`, by which an interpreter sends itself a signal. It names its
/// own process, since the `$PPID` of a shell whose parent has just died is init.
inline constexpr const char* kDefineRaise = R"lua(
  local function raise(signal)
    io.popen("kill -" .. signal .. " " .. io.open("/proc/self/stat"):read("*n")):close()
  end
)lua";

/// Writes `./lua`: Lua 5.4, after some Lua that breaks it, and that may call `raise`.
void writeFaultyLua(const Sandbox& sandbox, const std::string& prelude);

/// The words that check `file` alone, in JSON.
Words checkOf(const std::string& lua, const std::string& file, const Words& more = {});

/// One case of a report from `check`.
const Json& caseNamed(const Json& report, const std::string& name);

/// A prelude for `writeFaultyLua`.
inline constexpr const char* kRawsetTakesNaN = R"lua(
  local real = rawset
  function rawset(t, k, ...) if k == k then return real(t, k, ...) end end)lua";

/// `verify --json`, in trials and not in seconds, so that a busy machine gets as far.
Ended verified(const Sandbox& sandbox, const std::string& lua, const Words& more = {});

/// Writes `./lua`, which takes only the path of an ordinary file and has hardly a library. `os` is
/// the value of that global.
void writeBareLua(const Sandbox& sandbox, const std::string& os);

/// `hunt --engine measure --json`, with a budget in programs.
Ended huntOn(const Sandbox& sandbox, const std::string& lua, int programs, Words more = {});

/// Runs a command in this process, and so on the current executor.
Ended runInProcess(const Words& words);

} // namespace luaadv::tests
