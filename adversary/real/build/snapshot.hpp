// A source tree at one moment, held in memory. It is read without writing to the tree or to git,
// and a partial clone fetches nothing.
// - It has the rest of the repository too. If that is large, only its C, C++, `.mk` and `.cmake`
//   files. Without git, it has the neighbours that the Makefile names as `../NAME`.
// - A symbolic link into the tree leads into the copy.
#pragma once

#include "adversary/layers.hpp"

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>

namespace luaadv::real {

/// Several times the largest tree of a Lua. More is some other project's.
inline constexpr std::uint64_t kMostTreeBytes = std::uint64_t{1} << 30;
/// The rest of a repository is copied whole up to this size, and else only its sources.
inline constexpr std::uint64_t kMostBytesBeside = std::uint64_t{128} << 20;
/// What compilers are told that the root is called, so that a build is the same wherever it lies.
inline constexpr const char* kVirtualRoot = "/source";

struct TreeFile {
  enum class Kind : std::uint8_t { Plain, Executable, Link };
  Kind kind = Kind::Plain;
  std::string bytes; ///< Of a link, its target.
  /// On disk. A revision's files have none, and count as the oldest.
  std::filesystem::file_time_type modified = std::filesystem::file_time_type::min();
  bool isChanged = false; ///< It differs from the other side's.

  bool isSameAs(const TreeFile& other) const { return kind == other.kind && bytes == other.bytes; }
};

struct Snapshot {
  std::string label; ///< `a5522f06`, `a5522f06 with uncommitted changes`, or a folder.
  /// Where the source folder lies below the root, which is that of its repository.
  std::filesystem::path folder;
  /// By their paths from the source folder. The rest of a repository is under `../`.
  std::map<std::string, TreeFile> files;
  std::filesystem::path origin; ///< The real path of the root that it was taken from.

  std::string digest() const;
  /// Writes the files. The changed ones get the later time, as after an edit, so that make
  /// generates again what depends on them and nothing else.
  void writeTo(const std::filesystem::path& root) const;
  /// The key in `files` for a path that a compiler saw, or else that path itself.
  std::string keyOf(const std::string& compilersPath) const;
};

/// The files as they are now, less what git ignores and what a compiler made. Throws InputError.
Snapshot workingTree(const std::filesystem::path& source);
/// `base` is a revision of the source's repository, or else another folder. Throws InputError.
Snapshot baseTree(const std::filesystem::path& source, const std::string& base);

/// C or C++, a header included.
bool isCSource(const std::filesystem::path& file);

} // namespace luaadv::real
