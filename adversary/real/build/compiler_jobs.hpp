// What a compiler's driver would run for a command. Asking it, with `-###`, saves knowing the
// hundreds of flags that gcc and clang accept.
#pragma once

#include "adversary/layers.hpp"

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace luaadv::real {

using Words = std::vector<std::string>;

struct CompilerJob {
  Words words;

  bool has(std::string_view word) const;
  /// Where the name of its output stands; 0 if it has none.
  std::size_t outputAt() const;
  /// From a source file to assembly.
  bool compiles() const;
  bool links() const;
};

struct CompilerPlan {
  std::vector<CompilerJob> jobs; ///< In order.
  Words settings;                ///< For their environment.
  std::string transcript;        ///< All that the driver said.
};

/// Assembling is always a job of its own, and files that pass between jobs go in `scratch`. Nothing
/// if the driver refuses the command.
std::optional<CompilerPlan> planOf(const Words& command, const std::filesystem::path& scratch);

/// The command with the words of each `@file` in its place. For such a command gcc would hand its
/// jobs files that are gone once it has ended.
Words withResponseFiles(const Words& command);

} // namespace luaadv::real
