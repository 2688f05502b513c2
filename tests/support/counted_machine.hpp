// Real interpreters without real time. Lua's clock counts its own instructions, and ours stands
// still, so code that times programs gives the same result on any machine. Work inside C functions
// takes no time on it, so a test plants its slowdown in Lua.
#pragma once

#include "adversary/real/process/executor.hpp"
#include "tests/support/sandbox.hpp"

namespace luaadv::tests {

/// The current executor while it lives. No child times out, and each has fixed string hashes and
/// addresses. For one job at a time.
class CountedMachine : public Executor {
public:
  Clock::time_point now() const override { return {}; }
  std::unique_ptr<Process> start(const ProcessSpec& spec) override;

private:
  Scope scope_{*this};
};

/// Writes a Lua 5.4 with such a clock, which first runs `prelude`. Gives its path.
std::string writeCountedLua(const Sandbox& sandbox, const std::string& name,
                            const std::string& prelude = {});

/// A prelude after which `table.insert` at the end of a long list first does `misdeed`.
std::string beforeEachAppend(const std::string& misdeed);

} // namespace luaadv::tests
