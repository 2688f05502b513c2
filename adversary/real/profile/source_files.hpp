// The files that a recording names, each read when it is first asked for.
#pragma once

#include "adversary/probe/recording.hpp"
#include "adversary/real/profile/outline.hpp"

#include <filesystem>
#include <map>

namespace luaadv::real {

struct SourceLine {
  std::string source; ///< A path, or what Lua calls a chunk that is no file.
  std::int32_t line = 0;

  friend auto operator<=>(const SourceLine&, const SourceLine&) = default;
};

/// `source` without the folders that do not help to find it.
std::string shortPath(const std::string& source);
/// `queue.lua:8`
std::string placeText(const SourceLine& place);

struct SourceFile {
  std::vector<std::string> lines; ///< None if it cannot be read.
  Outline outline;

  /// Without its indentation.
  std::optional<std::string> lineAt(std::int32_t line) const;
};

class SourceFiles {
public:
  /// Paths that are relative start from `folder`.
  SourceFiles(const probe::Recording& recording, std::filesystem::path folder);

  SourceLine named(probe::Place place) const { return {chunks_.at(place.source).name, place.line}; }
  bool isLibrary(probe::Place place) const { return chunks_.at(place.source).isLibrary; }
  const SourceFile& file(const std::string& source) const;
  const Outline& outlineAt(probe::Place place) const {
    return file(chunks_.at(place.source).name).outline;
  }
  /// The name of the function around it, or nothing.
  std::string functionAt(probe::Place place) const;

private:
  struct Chunk {
    std::string name;
    bool isFile = false;
    bool isLibrary = false;
  };

  std::filesystem::path folder_;
  std::vector<Chunk> chunks_;
  mutable std::map<std::string, SourceFile> files_;
};

} // namespace luaadv::real
