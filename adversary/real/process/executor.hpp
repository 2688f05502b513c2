// The one way to the clock and to child processes. Tests put a fake in its place, which plays the
// children and lets time pass as they run.
#pragma once

#include "adversary/analysis/estimate.hpp"
#include "adversary/support/clock.hpp"

#include <sys/resource.h>

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

namespace luaadv::real {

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

struct ProcessUsage {
  double cpuSeconds = 0;
  std::uint64_t peakBytes = 0; ///< Resident. The kernel reports no less than our own.
  RunConditions conditions;
};

/// What a running process and its children have used so far.
struct GroupUse {
  double cpuSeconds = 0;
  bool runnable = false;
};

/// It is killed with this object, and when we end in any way.
class Process {
public:
  virtual ~Process() = default;

  virtual bool hasExited() const = 0;
  /// Returns at its exit, or soon enough for the caller to notice Ctrl-C and a time-out.
  virtual void waitBriefly() = 0;
  static constexpr int kBriefMilliseconds = 4;
  virtual GroupUse use() const = 0;
  /// As Ctrl-C does.
  virtual void interrupt() = 0;

  struct Exit {
    int status = 0; ///< As `wait` gives it.
    ProcessUsage usage;
  };
  /// Kills what is left of it. Call it once.
  virtual Exit reap() = 0;
};

/// Starts real processes and reads the real clock. A fake overrides it. Any thread may call it.
class Executor : public Clock::Source {
public:
  virtual std::optional<std::filesystem::path> findOnPath(const std::string& name) const;
  /// Throws std::system_error.
  virtual std::unique_ptr<Process> start(const ProcessSpec& spec);

  static Executor& current();

  /// Makes another executor the current one, and its clock the only one, while this lives.
  class Scope {
  public:
    explicit Scope(Executor& executor);
    ~Scope();
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
  };
};

inline std::optional<std::filesystem::path> findOnPath(const std::string& name) {
  return Executor::current().findOnPath(name);
}
/// The executable that `name` means: a name on PATH, or else a file. Its path has a slash, so that
/// no other program looks for it on PATH.
std::optional<std::filesystem::path> findProgram(const std::string& name);

} // namespace luaadv::real
