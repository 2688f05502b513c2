#pragma once

#include "core/case/case.hpp"

namespace luaadv {

struct NamedCase {
  std::string name;
  std::string text; ///< Decoded, as any Lua can load it.
  Case program;
};

NamedCase namedCase(std::string name, std::string source, const std::string& file);

/// The cases in these files and folders, named after their files. Throws InputError.
std::vector<NamedCase> loadCases(const std::vector<std::filesystem::path>& paths);

} // namespace luaadv
