#pragma once

#include <atomic>
#include <cstdint>
#include <string>
#include <vector>

namespace luaadv {

struct ChildLimits {
  double seconds = 10;
  std::uint64_t memoryBytes = std::uint64_t{2} << 30;
  const std::atomic<bool>* interrupt = nullptr;
};

/// How a child reads `Command::data`.
inline constexpr const char* kDataFile = "/dev/fd/3";

struct Command {
  std::vector<std::string> arguments; ///< The first is the program's path. No shell sees them.
  std::string input;
  std::string data;
  /// A sanitized build reserves terabytes, so it can only be held to its resident memory.
  bool reservesAddressSpace = false;
};

struct ChildResult {
  enum class End : std::uint8_t { Succeeded, Failed, Crashed, TimedOut, Interrupted };
  End end = End::Succeeded;
  std::string output;
  std::string cause; ///< In words, unless it succeeded.
};

/// Runs a child in a process group of its own, which is killed when this returns or when we die.
/// Its files live in memory and have no name, so none can be left behind.
ChildResult runChild(const Command& command, const ChildLimits& limits);

} // namespace luaadv
