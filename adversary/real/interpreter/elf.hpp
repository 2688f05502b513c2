// The little that we read of executables.
#pragma once

#include "adversary/layers.hpp"

#include <filesystem>
#include <string>
#include <vector>

namespace luaadv::real {

struct ElfSection {
  std::string name;
  bool loaded = false; ///< It is code or data of the running program, and not a note about it.
  std::string bytes;
};

/// None if the file is not a sound ELF file.
std::vector<ElfSection> elfSections(const std::filesystem::path& file);

/// An object file, an archive of them, or anything that was linked.
bool isBuildProduct(std::string_view bytes);
/// A shared or a static library, which cannot be run.
bool isLibrary(const std::filesystem::path& file);

} // namespace luaadv::real
