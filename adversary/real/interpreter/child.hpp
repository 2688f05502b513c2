#pragma once

#include "adversary/real/interpreter/launch.hpp"
#include "adversary/real/process/descriptors.hpp"
#include "adversary/real/process/executor.hpp"
#include "adversary/support/budget.hpp"

namespace luaadv::real {

struct ChildLimits {
  double seconds = 10; ///< CPU time and sleep count, and waiting for a core does not.
  std::uint64_t memoryBytes = std::uint64_t{2} << 30;
  Budget deadline; ///< When it expires the child is interrupted, which is not its fault.
};

struct ChildResult {
  enum class End : std::uint8_t { Succeeded, Failed, Crashed, OutOfMemory, TimedOut, Interrupted };
  End end = End::Succeeded;
  std::string output;
  std::string cause;     ///< In words, unless it succeeded.
  std::string complaint; ///< The first line of its standard error: some fail with status 0.
  ProcessUsage usage;
  std::string errors; ///< All of its standard error.
};

/// Whether an interpreter's message says that memory ran out.
bool speaksOfMemory(std::string_view message);

/// An interpreter that runs a script, in a process group of its own.
class Child {
public:
  enum class Use : std::uint8_t {
    Once,
    Timed,       ///< Once, and nothing may disturb its clock.
    Conversation ///< Timed, and its script answers requests.
  };

  Child(const Launch& launch, const std::string& script, const ChildLimits& limits, Use use);

  /// Waits for its end.
  ChildResult finish();
  /// Sends `request`, and gives what it prints up to `lastWords`. After any other end than
  /// `Succeeded` the child is gone.
  ChildResult ask(std::string_view request, std::string_view lastWords, double seconds);

private:
  ChildResult reap(ChildResult::End end, double seconds);

  ChildLimits limits_;
  std::optional<TemporaryFile> scriptFile_;
  std::string scriptWord_;
  Descriptor output_; ///< In a conversation it is also the way to the child's input.
  Descriptor errors_;
  std::unique_ptr<Process> process_;
};

} // namespace luaadv::real
