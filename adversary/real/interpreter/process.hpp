// The one way in which a child process is started, waited for and stopped.
#pragma once

#include "adversary/analysis/estimate.hpp"
#include "adversary/real/interpreter/pace.hpp"

#include <sys/resource.h>
#include <sys/types.h>

#include <cstdint>
#include <string>
#include <vector>

namespace luaadv {

/// The status of a child that could not start its program, as a shell has it.
inline constexpr int kCannotExecute = 127;

struct ProcessSpec {
  std::vector<std::string> words; ///< The first is the program's path. No shell sees them.
  std::vector<std::string> environment;
  std::vector<int> descriptors; ///< They become its 0, 1, 2 and so on.
  /// In a group of its own, its children die with it. In ours, it can use the terminal.
  enum class Group : std::uint8_t { Own, Ours } group = Group::Own;
  struct Limit {
    int resource = 0;
    rlim_t most = RLIM_INFINITY;
  };
  std::vector<Limit> limits;
  bool gaugesPace = false;
  std::string folder; ///< Where it starts; ours if empty.
  /// Where the system allows it, its addresses are the same in each run.
  bool fixesAddresses = false;
};

/// Ours, as `NAME=value`.
std::vector<std::string> ownEnvironment();
/// The same, with `settings` in place of any of those names.
std::vector<std::string> environmentWith(std::vector<std::string> settings);
/// Empty if it is not set.
std::string environmentValue(const char* name);

struct ProcessUsage {
  double cpuSeconds = 0;
  std::uint64_t peakBytes = 0; ///< Resident, and never less than our own.
  RunConditions conditions;
};

/// It is killed with this object, and also when the thread that started it ends.
class Process {
public:
  explicit Process(const ProcessSpec& spec);
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  pid_t id() const { return id_; }
  bool hasExited() const;
  /// Returns at its exit, or soon enough for the caller to notice Ctrl-C and a time-out.
  void waitBriefly();
  static constexpr int kBriefMilliseconds = 4;

  struct Exit {
    int status = 0; ///< As `wait` gives it.
    ProcessUsage usage;
  };
  /// Kills what is left of it. Call it once.
  Exit reap();

private:
  pid_t id_ = -1;
  ProcessSpec::Group group_;
  bool gaugesPace_;
  PaceGauge gauge_;
};

} // namespace luaadv
