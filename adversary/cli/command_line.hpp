#pragma once

#include "adversary/layers.hpp"

#include <cstdint>
#include <cstdio>
#include <string>
#include <vector>

namespace luaadv::cli {

enum class Exit : std::uint8_t {
  Passed = 0,
  Failed = 1,
  NoVerdict = 2, ///< Also for bad usage or input.
  SkipCommit = 125,
  Interrupted = 130
};

/// Does all that the program does with these arguments. The result goes to `output`.
Exit runCommandLine(const std::vector<std::string>& words, std::FILE* output);

} // namespace luaadv::cli
