#pragma once

#include "adversary/real/interpreter/descriptors.hpp"
#include "adversary/real/interpreter/launch.hpp"

#include <sys/time.h>
#include <sys/types.h>

#include <atomic>
#include <chrono>

namespace luaadv {

struct ChildLimits {
  double seconds = 10; ///< Of CPU time and sleep; waiting for a core is free.
  std::uint64_t memoryBytes = std::uint64_t{2} << 30;
  const std::atomic<bool>* interrupt = nullptr;
  /// At this time a child is interrupted, which is no fault of its own.
  std::chrono::steady_clock::time_point deadline = std::chrono::steady_clock::time_point::max();

  bool interrupted() const {
    return (interrupt != nullptr && *interrupt) || std::chrono::steady_clock::now() >= deadline;
  }
};

struct ChildResult {
  enum class End : std::uint8_t { Succeeded, Failed, Crashed, OutOfMemory, TimedOut, Interrupted };
  End end = End::Succeeded;
  std::string output;
  std::string cause;     ///< In words, unless it succeeded.
  std::string complaint; ///< The first line of its standard error: some fail with status 0.
  double cpuSeconds = 0;
  std::uint64_t peakBytes = 0; ///< Resident, and never less than our own.
};

/// The status of a child that could not start its program, as a shell has it.
inline constexpr int kCannotExecute = 127;

/// As `execve` takes them.
std::vector<char*> pointersTo(const std::vector<std::string>& strings);
double secondsOf(timeval time);

/// Whether an interpreter's message says that memory ran out.
bool speaksOfMemory(std::string_view message);

/// An interpreter that runs a script, in a process group of its own. The group is killed with this
/// object, and the child also when the thread that started it ends.
class Child {
public:
  enum class Use : std::uint8_t {
    Once,
    Timed,       ///< Once, and nothing may disturb its clock.
    Conversation ///< Timed, and its script answers requests.
  };

  Child(const Launch& launch, const std::string& script, const ChildLimits& limits, Use use);
  ~Child();
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  /// Waits for its end.
  ChildResult finish();
  /// Sends `request`, and gives what it prints up to `lastWords`. After any other end than
  /// `Succeeded` the child is gone.
  ChildResult ask(std::string_view request, std::string_view lastWords, double seconds);

private:
  bool hasExited() const;
  ChildResult reap(ChildResult::End end, double seconds);

  ChildLimits limits_;
  std::optional<TemporaryFile> scriptFile_;
  std::string scriptWord_;
  Descriptor output_; ///< In a conversation it is also the way to the child's input.
  Descriptor errors_;
  pid_t process_ = -1;
};

} // namespace luaadv
