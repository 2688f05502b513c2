#include "adversary/support/files.hpp"

#include "core/case/text.hpp"
#include "core/error.hpp"
#include "core/random.hpp"

#include <unistd.h>

#include <cstdio>
#include <fstream>

namespace luaadv {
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

bool mayOverwrite(const fs::path& path) {
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored)) return !fs::is_directory(path, ignored);
  if (fs::file_size(path) > kMaxFileBytes) return false;
  const std::string text = readFile(path);
  return text == stamped(text);
}

void requireWritable(const fs::path& path) {
  std::error_code ignored;
  if (!path.has_filename() || fs::is_directory(path, ignored)) cannotWrite(path, "it is a folder");
  if (!mayOverwrite(path))
    cannotWrite(path, "it exists, and lua-adversary did not write it or it was edited since; "
                      "remove it or choose another name");
  if (fs::is_other(path, ignored)) return;
  fs::path folder = fs::absolute(path).parent_path();
  while (!fs::exists(folder, ignored)) folder = folder.parent_path();
  if (!fs::is_directory(folder)) cannotWrite(path, folder.string() + " is not a folder");
  if (access(folder.c_str(), W_OK) != 0) cannotWrite(path, std::generic_category().message(errno));
}

fs::path freePath(const fs::path& folder, const std::string& stem, const std::string& extension) {
  fs::path path = folder / (stem + extension);
  for (int number = 2; !mayOverwrite(path); ++number)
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

void writeOutput(const fs::path& path, std::string text) {
  requireWritable(path);
  text = stamped(std::move(text));
  if (text.empty()) throw std::logic_error("the text for " + path.string() + " has no stamp");
  std::error_code failure;
  if (fs::is_other(path, failure)) { // A device or a pipe cannot be replaced.
    if (const int error = writeWhole(path, "we", text))
      cannotWrite(path, std::generic_category().message(error));
    return;
  }
  const fs::path target = fs::weakly_canonical(fs::absolute(path));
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

} // namespace luaadv
