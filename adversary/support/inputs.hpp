// What the names on a command line stand for: a file, standard input, or a case of the corpus.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace luaadv::support {

inline constexpr const char* kStandardInput = "-";

/// The bytes of a file, or of standard input, which can be read only once. Throws InputError.
std::string readInput(const std::filesystem::path& path);
/// What reports and messages call it.
std::string inputName(const std::filesystem::path& path);

/// The .lua files in and below a folder, sorted. Throws InputError if there is none.
std::vector<std::filesystem::path> casesInFolder(const std::filesystem::path& folder);

std::filesystem::path corpusFolder();
std::vector<std::string> corpusNames();

/// The corpus's file of this name, with or without `.lua`. Throws InputError with the likely ones.
std::filesystem::path corpusCasePath(const std::string& name);

/// The path that `name` is or, if nothing is there and it is a bare name, the corpus's case.
std::filesystem::path casePath(const std::string& name);

} // namespace luaadv::support
