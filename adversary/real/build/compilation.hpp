// What the compilers of one build were seen to read. It is the evidence that a changed line was
// compiled.
#pragma once

#include "adversary/layers.hpp"

#include <cstdint>
#include <filesystem>
#include <map>
#include <set>
#include <string>

namespace luaadv::real {

struct Compilation {
  /// Each file that was read, by its real path. One within the tree's copy has the lines that the
  /// preprocessor kept.
  std::map<std::string, std::set<std::uint32_t>> lines;
  std::set<std::string> overridden; ///< The build's own flags that were taken out.
  bool compiledAny = false;         ///< Otherwise all its assembly was kept from earlier builds.

  /// Each wrapper leaves its part in the folder.
  void addTo(const std::filesystem::path& folder) const;
  static Compilation in(const std::filesystem::path& folder);

  /// Records the output of `-E -dD -dI`. Returns the part of it that the assembly depends on, with
  /// the root of the copy taken out of the names of files.
  std::string read(std::string_view preprocessed, const std::filesystem::path& root);
};

} // namespace luaadv::real
