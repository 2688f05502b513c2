// During a build this program stands first on PATH under the names of the compilers, as ccache
// does. So it reaches any build system without an edit to the tree.
//
// It adds line tables, takes out `-march=native`, LTO and stripping, and bypasses ccache, sccache,
// distcc and icecc.
#pragma once

#include "adversary/layers.hpp"

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace luaadv::real {

/// What a wrapper is to do. It finds this in a file beside its own name.
struct WrapperSettings {
  std::filesystem::path root;     ///< Of the tree that is being built.
  std::filesystem::path assembly; ///< Keeps what has been compiled, for every build.
  std::filesystem::path notes;    ///< Where its `Compilation` goes.
  std::filesystem::path maps;     ///< Where the maps of blocks go. If empty, none are counted.
  std::vector<std::string> flags;
  std::vector<std::string> linkFlags;

  /// Makes `folder`, with these settings and a wrapper for each compiler on PATH.
  void install(const std::filesystem::path& folder) const;
  /// For the environment of a build.
  static std::vector<std::string> environmentFor(const std::filesystem::path& folder);
};

/// If the program was started as a wrapper, does that job and gives the exit status.
std::optional<int> runAsWrapper(std::vector<std::string> words);

} // namespace luaadv::real
