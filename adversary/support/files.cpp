#include "adversary/support/files.hpp"

#include "core/case/text.hpp"
#include "core/error.hpp"
#include "core/random.hpp"

#include <unistd.h>

#include <array>
#include <cstdio>
#include <fstream>
#include <optional>

namespace luaadv::support {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kDigestLength = 8;
constexpr std::string_view kStampPrefix = kStamp.substr(0, kStamp.size() - kDigestLength);

std::string stamped(std::string text) {
  const std::size_t at = text.rfind(kStampPrefix);
  if (at == text.npos) return {};
  text.replace(at, kStamp.size(), kStamp);
  return text.replace(at + kStampPrefix.size(), kDigestLength, digestOf(text));
}

/// How each kind is told, in the files of earlier releases too.
struct KindSign {
  const char* name;
  std::string_view start;      ///< Of the file.
  std::string_view stampsLine; ///< What stands before the stamp, from the last line end on.
};
constexpr std::array kKindSigns = {
    KindSign{"a case", "", "\n-- "},
    KindSign{"a query", "", "\n; "},
    KindSign{"a list of stacks", "", "\n"},
    KindSign{"a baseline", "{\n  \"format\": \"lua-adversary baseline\"", ""},
    KindSign{"a saved profile", "{\n  \"format\": \"lua-adversary profile\"", ""},
    KindSign{"a JUnit report", "<?xml", ""},
    KindSign{"a page", "<!DOCTYPE html", ""},
    KindSign{"a plot", "<svg", ""},
    KindSign{"a report in Markdown", "### ", ""}};

const char* kindName(FileKind kind) { return kKindSigns.at(static_cast<std::size_t>(kind)).name; }

std::optional<FileKind> kindOf(const std::string& text) {
  const std::string beforeStamp = "\n" + text.substr(0, text.rfind(kStampPrefix));
  for (std::size_t at = 0; at < kKindSigns.size(); ++at)
    if (text.starts_with(kKindSigns[at].start) && beforeStamp.ends_with(kKindSigns[at].stampsLine))
      return static_cast<FileKind>(at);
  return std::nullopt;
}

std::optional<std::string> whyNotOverwrite(const fs::path& path, FileKind kind) {
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) return "it is a folder";
  if (!fs::is_regular_file(path, ignored) || fs::is_empty(path)) return std::nullopt;
  const std::string text = fs::file_size(path) > kMaxFileBytes ? "?" : readFile(path);
  const auto old = text == stamped(text) ? kindOf(text) : std::nullopt;
  if (old == kind) return std::nullopt;
  return (old ? std::string("it is ") + kindName(*old) + ", which " + kindName(kind) +
                    " may not replace"
              : "it exists, and lua-adversary did not write it or it was edited since") +
         "; remove it or choose another name";
}

[[noreturn]] void cannotWrite(const fs::path& path, const std::string& cause) {
  throw InputError("cannot write " + path.string() + ": " + cause);
}

/// Returns the error number, or 0.
int writeWhole(const fs::path& path, const char* mode, const std::string& text) {
  std::FILE* file = std::fopen(path.c_str(), mode);
  if (file == nullptr) return errno;
  const bool written =
      std::fwrite(text.data(), 1, text.size(), file) == text.size() && std::fflush(file) == 0;
  const int error = written ? 0 : errno;
  if (written) fsync(fileno(file));
  return std::fclose(file) == 0 || error != 0 ? error : errno;
}

/// The program lies in the build tree itself, or in `bin`.
fs::path besideProgram(const fs::path& relative) {
  const fs::path folder = fs::read_symlink("/proc/self/exe").parent_path();
  for (const fs::path& prefix : {folder, folder.parent_path()})
    if (fs::exists(prefix / relative)) return prefix / relative;
  throw InputError("the installation is incomplete: " + (folder.parent_path() / relative).string() +
                   " is missing");
}

} // namespace

std::string digestOf(std::string_view text) { return longDigestOf(text).substr(0, kDigestLength); }

std::string longDigestOf(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char c : text) hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001b3;
  std::string digits;
  for (hash = scramble(hash); digits.size() < 2 * kDigestLength; hash >>= 4)
    digits += "0123456789abcdef"[hash & 15];
  return digits;
}

bool mayOverwrite(const fs::path& path, FileKind kind) { return !whyNotOverwrite(path, kind); }

void requireWritable(const fs::path& path, FileKind kind) {
  std::error_code ignored;
  if (!path.has_filename()) cannotWrite(path, "it is a folder");
  if (const auto why = whyNotOverwrite(path, kind)) cannotWrite(path, *why);
  if (fs::is_other(path, ignored)) return;
  fs::path folder = fs::absolute(path).parent_path();
  while (!fs::exists(folder, ignored)) folder = folder.parent_path();
  if (!fs::is_directory(folder)) cannotWrite(path, folder.string() + " is not a folder");
  if (access(folder.c_str(), W_OK) != 0) cannotWrite(path, std::generic_category().message(errno));
}

fs::path freePath(const fs::path& folder, const std::string& stem, FileKind kind) {
  const std::string extension = kind == FileKind::Query ? ".smt2" : ".lua";
  fs::path path = folder / (stem + extension);
  for (int number = 2; !mayOverwrite(path, kind); ++number)
    path = folder / (stem + "-" + std::to_string(number) + extension);
  return path;
}

std::string readScratchFile(const fs::path& path) {
  std::string bytes(fs::file_size(path), '\0');
  if (!std::ifstream(path, std::ios::binary).read(bytes.data(), std::ssize(bytes)))
    throw InputError("cannot read " + path.string() + ": " +
                     std::generic_category().message(errno));
  return bytes;
}

void writeScratchFile(const fs::path& path, const std::string& bytes) {
  fs::create_directories(path.parent_path());
  std::ofstream file(path, std::ios::binary);
  if (!file.write(bytes.data(), std::ssize(bytes)).flush())
    cannotWrite(path, std::generic_category().message(errno));
}

fs::path targetOf(const fs::path& path) {
  const fs::path target = fs::weakly_canonical(fs::absolute(path));
  return target.has_filename() ? target : target.parent_path();
}

void writeOutput(const fs::path& path, std::string text) {
  text = stamped(std::move(text));
  const auto kind = text.empty() ? std::nullopt : kindOf(text);
  if (!kind) throw std::logic_error("the text for " + path.string() + " has no stamp or no kind");
  requireWritable(path, *kind);
  std::error_code failure;
  if (fs::is_other(path, failure)) { // A device or a pipe cannot be replaced.
    if (const int error = writeWhole(path, "we", text))
      cannotWrite(path, std::generic_category().message(error));
    return;
  }
  const fs::path target = targetOf(path);
  const fs::path partial = target.parent_path() / (".lua-adversary-" + std::to_string(getpid()));
  fs::create_directories(target.parent_path(), failure);
  if (!failure) failure.assign(writeWhole(partial, "wxe", text), std::generic_category());
  if (!failure) fs::rename(partial, target, failure);
  if (!failure) return;
  std::error_code ignored;
  fs::remove(partial, ignored);
  cannotWrite(path, failure.message());
}

void writeCaseFile(const fs::path& path, const std::string& text) {
  writeOutput(path, text + "-- " + std::string(kStamp) + "\n");
}

fs::path dataPath(const std::string& name) {
  return besideProgram(fs::path(LUA_ADVERSARY_DATA_DIR) / name);
}
fs::path luaModulePath(const std::string& name) {
  return besideProgram(fs::path(LUA_ADVERSARY_MODULE_DIR) / name);
}
fs::path privatePath(const std::string& name) {
  return besideProgram(fs::path(LUA_ADVERSARY_PRIVATE_DIR) / name);
}

} // namespace luaadv::support
