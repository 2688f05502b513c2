#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

namespace luaadv::support {

/// Every file that we write has this near its end. `writeOutput` turns the zeros into a digest of
/// the file, so that we can later tell our own unedited files from everything else.
inline constexpr std::string_view kStamp = "lua-adversary:00000000";

/// Eight hexadecimal digits that depend on all of `text`.
std::string digestOf(std::string_view text);
/// Sixteen, for where two texts must never be mistaken for each other.
std::string longDigestOf(std::string_view text);

/// What we write. A file of one kind never replaces one of another.
enum class FileKind : std::uint8_t {
  Case,
  Query,
  Stacks,
  Baseline,
  Profile,
  Junit,
  Page,
  Plot,
  Markdown
};

/// Whether `path` is absent, empty, or a file of this kind that we wrote and nobody has edited.
bool mayOverwrite(const std::filesystem::path& path, FileKind kind);
/// Throws InputError, with the cause, unless `writeOutput` can be expected to succeed.
void requireWritable(const std::filesystem::path& path, FileKind kind);
/// `folder/stem.lua`, or `folder/stem-2.lua` and so on if that would overwrite someone's file. A
/// query ends in `.smt2`.
std::filesystem::path freePath(const std::filesystem::path& folder, const std::string& stem,
                               FileKind kind);

/// For files that a build or a tool makes, which have no limit on size and no stamp. Writing makes
/// the folders.
std::string readScratchFile(const std::filesystem::path& path);
void writeScratchFile(const std::filesystem::path& path, const std::string& bytes);
/// The one name that all the spellings of an output have.
std::filesystem::path targetOf(const std::filesystem::path& path);
/// Replaces `path` atomically, making its folders. `text` contains kStamp.
void writeOutput(const std::filesystem::path& path, std::string text);
/// Writes Lua text, with the stamp as its last line.
void writeCaseFile(const std::filesystem::path& path, const std::string& text);

/// A file or folder installed with the program, found from where the program is.
std::filesystem::path dataPath(const std::string& name);
std::filesystem::path privatePath(const std::string& name); ///< For binaries.
std::filesystem::path luaModulePath(const std::string& name);

} // namespace luaadv::support
