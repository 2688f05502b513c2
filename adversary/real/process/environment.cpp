#include "adversary/real/process/environment.hpp"

#include "adversary/support/ranges.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>

namespace luaadv::real {
namespace {

bool isWithheld(const std::string& entry) {
  constexpr std::array kPrefixes = {
      "LUA_INIT",    // It would run the user's own code first, and disturb what we measure.
      "DEBUGINFOD_", // Valgrind would ask a server for symbols.
      "GIT_"};       // Hooks and `git bisect run` point every git at their own repository.
  const bool configuresGit = entry.starts_with("GIT_CONFIG") || entry.starts_with("GIT_EXEC_PATH=");
  return !configuresGit &&
         std::ranges::any_of(kPrefixes, [&](const char* one) { return entry.starts_with(one); });
}

} // namespace

std::vector<std::string> ownEnvironment() {
  std::vector<std::string> entries;
  for (char** entry = environ; *entry != nullptr; ++entry) entries.emplace_back(*entry);
  return entries;
}

std::vector<std::string> childEnvironment(std::vector<std::string> settings) {
  const auto nameIn = [](const std::string& entry) { return entry.substr(0, entry.find('=')); };
  const std::vector<std::string> names = mapped(settings, nameIn);
  for (std::string& entry : ownEnvironment())
    if (!isWithheld(entry) && std::ranges::count(names, nameIn(entry)) == 0)
      settings.push_back(std::move(entry));
  return settings;
}

std::string environmentValue(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

} // namespace luaadv::real
