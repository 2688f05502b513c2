#include "adversary/real/build/recipe.hpp"

#include "adversary/real/interpreter/elf.hpp"
#include "core/error.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>

namespace luaadv::real {
namespace {

std::ptrdiff_t depthOf(const std::filesystem::path& path) {
  return std::distance(path.begin(), path.end());
}

/// Empty if there is no such file, as in an implementation that is laid out otherwise.
std::filesystem::path folderOfTables(const Snapshot& tree) {
  constexpr std::array kNames = {"ltable.c", "ltable.cpp", "lj_tab.c"};
  std::filesystem::path best;
  for (const auto& [name, file] : tree.files)
    if (const std::filesystem::path path = name;
        !name.starts_with("../") && std::ranges::count(kNames, path.filename().string()) > 0 &&
        (best.empty() || depthOf(path) < depthOf(best)))
      best = path;
  return best.parent_path();
}

std::optional<std::string> commandIn(const Snapshot& tree, const std::filesystem::path& folder) {
  for (const char* name : {"GNUmakefile", "makefile", "Makefile"}) {
    const auto file = tree.files.find(folder / name);
    if (file == tree.files.end() || file->second.bytes.starts_with("# CMAKE generated")) continue;
    const std::string& text = file->second.bytes;
    const auto hasTarget = [&](const std::string& target) {
      return text.find("\n" + target + ":") != text.npos ||
             text.find(" " + target + ":") != text.npos ||
             text.find("\n" + target + " ") != text.npos;
    };
    if (hasTarget("luau")) return "make luau config=release";
    if (text.find("\nPLATS") != text.npos && hasTarget("linux")) return "make linux";
    return text.find("\nLUA_T=\tlua\n") != text.npos
               ? "make lua"
               : "make"; // In git, Lua 5.1 has no source for luac.
  }
  if (!tree.files.contains(folder / "CMakeLists.txt")) return std::nullopt;
  return "cmake -B review-build -DCMAKE_BUILD_TYPE=Release && cmake --build review-build";
}

/// Lower is likelier.
std::optional<int> rankAsInterpreter(const std::string& name) {
  if (name == "lua" || name == "luajit" || name == "luau") return 0;
  if (!name.starts_with("lua") || name.starts_with("luac") || name.starts_with("luau-"))
    return std::nullopt;
  return 1;
}

} // namespace

Recipe recipeFor(const Snapshot& tree, const BuildWishes& wishes) {
  if (wishes.command) return {{}, *wishes.command};
  for (std::filesystem::path folder = folderOfTables(tree);; folder = folder.parent_path()) {
    if (const auto command = commandIn(tree, folder)) return {folder, *command};
    if (folder.empty())
      throw InputError("there is no Makefile or CMakeLists.txt in " + tree.label +
                       "; name Lua's folder with --source, or say how it is built with --build");
  }
}

std::filesystem::path interpreterIn(const std::filesystem::path& source,
                                    const BuildWishes& wishes) {
  if (wishes.binary) {
    if (!std::filesystem::exists(source / *wishes.binary))
      throw InputError("the build made no " + wishes.binary->string());
    return source / *wishes.binary;
  }
  std::vector<std::tuple<int, std::ptrdiff_t, std::filesystem::path>> found;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(source))
    if (const auto rank = rankAsInterpreter(entry.path().filename());
        rank && entry.is_regular_file() && access(entry.path().c_str(), X_OK) == 0 &&
        !isLibrary(entry) && !elfSections(entry).empty())
      found.emplace_back(*rank, depthOf(entry), entry);
  if (found.empty())
    throw InputError("the build made no program called lua, luajit or luau; name it with --binary");
  return std::get<std::filesystem::path>(std::ranges::min(found));
}

} // namespace luaadv::real
