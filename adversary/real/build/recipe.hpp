// Works out how to build a tree of Lua, and where its interpreter ends up.
#pragma once

#include "adversary/real/build/snapshot.hpp"

namespace luaadv::real {

/// What --build and --binary say. Whatever is absent is worked out.
struct BuildWishes {
  std::optional<std::string> command;
  std::optional<std::filesystem::path> binary; ///< From the source folder.
};

struct Recipe {
  std::filesystem::path folder; ///< From the source folder.
  std::string command;          ///< For a shell.
};

/// The tree's own make or CMake, in the folder nearest to its tables' source. Throws InputError.
Recipe recipeFor(const Snapshot& tree, const BuildWishes& wishes);

/// The interpreter among the programs that a build has linked below `source`. Unless one has a
/// usual name, each is given a script until one runs it. Throws InputError.
std::filesystem::path interpreterIn(const std::filesystem::path& source, const BuildWishes& wishes);

} // namespace luaadv::real
