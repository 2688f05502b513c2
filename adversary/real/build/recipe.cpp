#include "adversary/real/build/recipe.hpp"

#include "adversary/real/interpreter/elf.hpp"
#include "adversary/real/process/descriptors.hpp"
#include "adversary/real/process/helper.hpp"
#include "adversary/support/files.hpp"
#include "core/error.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <set>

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

bool hasTheUsualName(const std::filesystem::path& program) {
  return program.filename() == "lua" || program.filename() == "luajit" ||
         program.filename() == "luau";
}

/// A compiler of Lua takes the same argument, and writes a file beside it.
bool runsLua(const std::filesystem::path& program) {
  constexpr double kGreetingSeconds = 10;
  const TemporaryFolder folder;
  writeScratchFile(folder.path() / "greeting.lua", R"(print(6 * 7 .. " lua"))");
  try {
    return runHelper({{program, "greeting.lua"}, folder.path()}, {.seconds = kGreetingSeconds})
               .output.find("42 lua") != std::string::npos;
  } catch (const InputError&) {
    return false;
  }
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
  // The copy had no program before the build. A tool of the build lies deeper, or has a longer
  // name.
  std::set<std::tuple<bool, std::ptrdiff_t, std::size_t, std::filesystem::path>> linked;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(source))
    if (const std::filesystem::path& path = entry; entry.is_regular_file() &&
                                                   access(path.c_str(), X_OK) == 0 &&
                                                   !isLibrary(path) && !elfSections(path).empty())
      linked.emplace(!hasTheUsualName(path), depthOf(path), path.native().size(), path);
  for (const auto& [isUnusual, depth, length, program] : linked)
    if (!isUnusual || runsLua(program)) return program;
  throw InputError("the build made no program that runs a Lua script; name it with --binary");
}

} // namespace luaadv::real
