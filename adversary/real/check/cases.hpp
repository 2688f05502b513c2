#pragma once

#include "core/case/case.hpp"

namespace luaadv {

struct NamedCase {
  std::string name;
  std::string text; ///< Decoded, as any Lua can load it.
  Case program;
};

NamedCase namedCase(std::string name, std::string source, const std::string& file);

/// The cases in these files and folders, named after their files, then those of the corpus. The
/// corpus keeps its names whatever is added, so that baselines stay comparable. Throws InputError.
std::vector<NamedCase> loadCases(std::vector<std::filesystem::path> paths,
                                 const std::optional<std::filesystem::path>& corpus);

} // namespace luaadv
