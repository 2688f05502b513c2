// Runs a user's program as it would run alone, with the probe in its interpreter.
#pragma once

#include "adversary/analysis/estimate.hpp"
#include "adversary/probe/recording.hpp"
#include "adversary/support/budget.hpp"

#include <filesystem>
#include <memory>
#include <vector>

namespace luaadv::real {

using SharedRecording = std::shared_ptr<const probe::Recording>;

/// The recording in an open file. Null if the probe never ran.
SharedRecording recordingIn(int file);

struct ProgramEnd {
  enum class How : std::uint8_t { Exited, Killed, Stopped };
  How how = How::Exited;
  int number = 0; ///< Its status, or the signal that killed it.

  bool succeeded() const { return how == How::Exited && number == 0; }
  /// With any status: a linter that finds something exits with 1.
  bool ranToItsEnd() const { return how == How::Exited; }
  bool failed() const { return how != How::Stopped && !succeeded(); }
  /// `exited with status 3`
  std::string text() const;
};

struct ProfiledRun {
  SharedRecording recording;
  std::optional<ProgramEnd> end; ///< None for a host, which goes on running.
  RunConditions conditions;
  /// CPU time that the process used after the recording's last entry, in one endless operation.
  double lostSeconds = 0;
  std::string refusal;          ///< Why the probe did not start, if it said.
  std::filesystem::path folder; ///< The folder that it ran in, if not the current one.
};

/// Where a program's own input and output go.
enum class Streams : std::uint8_t {
  Inherited,
  OutputToErrors,
  Discarded, ///< A file on standard input is read again from its start.
};

class Profiler {
public:
  /// Throws InputError if `command` is no Lua, or one that cannot load the probe.
  /// Runs that are compared with one another need the pace of their core.
  explicit Profiler(const std::string& command, bool gaugesPace = false);

  /// It is stopped once the budget expires.
  ProfiledRun run(const std::vector<std::string>& programAndArguments, Streams streams,
                  const Budget& budget) const;

private:
  /// How the probe is loaded. `LUA_INIT` is tried first, since it leaves the program's `arg` as it
  /// is.
  enum class Way : std::uint8_t { StartupVariable, Option };

  ProfiledRun attempt(const std::vector<std::string>& programAndArguments, Streams streams,
                      const Budget& budget) const;

  std::vector<std::string> words_;
  bool gaugesPace_;
  Way way_ = Way::StartupVariable;
};

} // namespace luaadv::real
