// A machine on which nothing runs. It plays interpreters and valgrind from a script, and its clock
// moves only as they work, so a command gives the same result each time and takes no real time.
#pragma once

#include "adversary/real/process/executor.hpp"
#include "core/rules.hpp"
#include "tests/support/environment.hpp"

#include <map>

namespace luaadv::tests {

/// What a scripted interpreter does with a case that has `kScriptedMark` in its text. Every other
/// is linear. Each operation takes 50 ns, 300 instructions and 40 bytes, times these factors.
struct ScriptedLua {
  Rules rules;
  /// From this n on, a square has overtaken the linear time. 0 for none.
  double squareFrom = 0;
  double time = 1;
  double instructions = 1;
  double bytes = 1;
  bool crashes = false;
};
inline constexpr const char* kScriptedMark = "scripted case";

enum class Death : std::uint8_t { Killed, Crashes, ExitsWithOne, Hangs };

struct Mishaps {
  /// These children, numbered as they start, die before they have printed anything.
  std::size_t firstToDie = 0;
  std::size_t dying = 0;
  Death death = Death::Killed;
  bool lacksValgrind = false;
  bool valgrindFails = false; ///< As it does on instructions that it lacks.
};

/// It is the current executor while it lives. For commands with `--jobs 1`.
class FakeMachine : public Executor {
public:
  /// The interpreters are known by the names of their files, which have to exist.
  explicit FakeMachine(std::map<std::string, ScriptedLua> interpreters, Mishaps mishaps = {})
      : interpreters_(std::move(interpreters)), mishaps_(mishaps) {}

  Clock::time_point now() const override;
  std::optional<std::filesystem::path> findOnPath(const std::string& name) const override;
  std::unique_ptr<Process> start(const ProcessSpec& spec) override;

  double secondsPassed() const { return seconds_; }
  std::size_t childrenStarted() const { return children_; }

private:
  std::map<std::string, ScriptedLua> interpreters_;
  Mishaps mishaps_;
  std::atomic<double> seconds_ = 0;
  std::size_t children_ = 0;
  Scope scope_{*this};
};

} // namespace luaadv::tests
