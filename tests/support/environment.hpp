#pragma once

#include "adversary/layers.hpp"
#include "core/case/evaluator.hpp"

#include <filesystem>

namespace luaadv::tests {

using namespace commands; // And so every layer.

std::filesystem::path sourcePath(const std::string& relative);
std::string corpusFile(const std::string& name);
Case corpusCase(const std::string& name);

/// The number in an environment variable, or `fallback`.
std::uint64_t setting(const char* variable, std::uint64_t fallback);
std::uint64_t testSeed();

/// Debian's five, and those that LUA_ADVERSARY_LUAS names.
std::vector<std::string> interpreters();
std::vector<std::string> modelNames();
/// `text` with all but letters and digits replaced, as GoogleTest wants a name.
std::string identifier(std::string text);

bool contains(std::string_view text, std::string_view part);
std::size_t occurrences(std::string_view text, std::string_view part);

/// `text` with each run of blanks and line ends as one blank.
std::string unwrapped(std::string_view text);

/// In columns.
std::size_t widestLine(std::string_view text);

/// The message of the InputError that `action` throws, or "no error".
std::string errorOf(const std::function<void()>& action);

/// `ascii` as UTF-16.
std::string utf16(std::string_view ascii, std::endian order);

} // namespace luaadv::tests
