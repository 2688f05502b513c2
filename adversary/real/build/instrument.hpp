// Puts a counter into each basic block of a compiler's assembly.
#pragma once

#include "adversary/layers.hpp"

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace luaadv::real {

struct BasicBlock {
  struct LineShare {
    std::uint32_t file = 0;
    std::uint32_t line = 0;
    std::uint32_t instructions = 0;
  };
  std::string function; ///< A digest of the name and the code of the function that it is in.
  std::vector<LineShare> lines;
};

/// The blocks of one object file, in the order of their counters.
struct ObjectMap {
  std::vector<std::string> files;
  std::vector<BasicBlock> blocks;

  std::string text() const;
  static ObjectMap parse(const std::string& text);
};

struct Instrumented {
  std::string assembly;
  std::uint32_t id = 0; ///< What counters.c calls this object.
  ObjectMap map;
};

/// `assembly` is for x86-64, in AT&T's syntax. Its relative paths start from `folder`.
Instrumented instrument(std::string_view assembly, const std::filesystem::path& folder);

} // namespace luaadv::real
