// How an interpreter is started: which words, and how it gets its script.
#pragma once

#include "adversary/real/process/executor.hpp"

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace luaadv::real {

/// Where a script is put for a child to find.
enum class ScriptPlace : std::uint8_t { ThirdDescriptor, TemporaryFile, StandardInput };

struct ScriptWay {
  ScriptPlace place;
  const char* word; ///< What names the script on the command line; null for the file's own path.
};

/// Tried in this order. The first leaves nothing behind even if we are killed, the second is all
/// that an interpreter has to offer, and the third reaches into a container.
inline constexpr std::array kScriptWays = {ScriptWay{ScriptPlace::ThirdDescriptor, "/dev/fd/3"},
                                           ScriptWay{ScriptPlace::TemporaryFile, nullptr},
                                           ScriptWay{ScriptPlace::StandardInput, "-"}};

struct Launch {
  std::vector<std::string> words; ///< The first is the program's path. No shell sees them.
  ScriptWay way = kScriptWays[0];
  /// A sanitized build maps terabytes, so it can only be held to its resident memory.
  bool reservesAddressSpace = false;
  std::vector<std::string> settings; ///< For its environment, as `NAME=value`.
  /// If set, the time, the addresses and the allocator are fixed by it, and so are Lua's hashes.
  std::optional<std::size_t> seed;
};

/// The variables that fix the time and the allocator.
std::vector<std::string> settingsOfSeed(std::size_t seed);

/// One word if `command` names something that exists. Otherwise it is split at blanks, which quotes
/// and a backslash protect; nothing is expanded. Throws InputError for a quote left open.
std::vector<std::string> commandWords(const std::string& command);

} // namespace luaadv::real
