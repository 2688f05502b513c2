#include "adversary/real/process/descriptors.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <system_error>

namespace luaadv::real {
namespace {

/// Clear of those that a child is given, 0 to 3.
constexpr int kLowestOwnDescriptor = 4;

[[noreturn]] void cannot(const std::string& purpose) {
  throw std::system_error(errno, std::generic_category(), "cannot " + purpose);
}

bool fill(int file, std::string_view contents) {
  return pwrite(file, contents.data(), contents.size(), 0) == std::ssize(contents);
}

std::string temporaryRoot() {
  const char* chosen = std::getenv("TMPDIR");
  return chosen != nullptr && *chosen != '\0' ? chosen : "/tmp";
}

} // namespace

Descriptor::Descriptor(int made, const char* purpose) {
  if (made < 0) cannot(purpose);
  number_ = fcntl(made, F_DUPFD_CLOEXEC, kLowestOwnDescriptor);
  close(made);
  if (number_ < 0) cannot(purpose);
}

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

Descriptor Descriptor::inMemory(std::string_view contents) {
  constexpr const char* kPurpose = "make a file in memory";
  Descriptor file(memfd_create("lua-adversary", MFD_CLOEXEC), kPurpose);
  if (!fill(file.number_, contents)) cannot(kPurpose);
  return file;
}

std::pair<Descriptor, Descriptor> Descriptor::connected() {
  constexpr const char* kPurpose = "connect to a process";
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) cannot(kPurpose);
  return {Descriptor(ends[0], kPurpose), Descriptor(ends[1], kPurpose)};
}

std::pair<Descriptor, Descriptor> Descriptor::pipe() {
  constexpr const char* kPurpose = "make a pipe";
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) cannot(kPurpose);
  return {Descriptor(ends[0], kPurpose), Descriptor(ends[1], kPurpose)};
}

std::string Descriptor::contents() const {
  std::string text(static_cast<std::size_t>(std::max<off_t>(lseek(number_, 0, SEEK_END), 0)), '\0');
  text.resize(
      static_cast<std::size_t>(std::max<ssize_t>(pread(number_, text.data(), text.size(), 0), 0)));
  return text;
}

TemporaryFile::TemporaryFile(std::string_view contents) {
  const std::string folder = temporaryRoot();
  const std::string purpose = "write a script in " + folder + " (set TMPDIR to another folder)";
  constexpr std::string_view kSuffix = ".lua";
  path_ = std::filesystem::absolute(folder) / ("lua-adversary-XXXXXX" + std::string(kSuffix));
  const Descriptor file(mkostemps(path_.data(), kSuffix.size(), O_CLOEXEC), purpose.c_str());
  if (fill(file.number(), contents)) return;
  unlink(path_.c_str());
  cannot(purpose);
}

TemporaryFile::~TemporaryFile() { unlink(path_.c_str()); }

TemporaryFolder::TemporaryFolder() : TemporaryFolder(temporaryRoot()) {}

TemporaryFolder::TemporaryFolder(const std::filesystem::path& parent) {
  std::string name = parent / "lua-adversary-XXXXXX";
  if (mkdtemp(name.data()) == nullptr)
    cannot("make a folder in " + parent.string() +
           (parent == temporaryRoot() ? " (set TMPDIR to another folder)" : ""));
  path_ = std::filesystem::absolute(name);
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

} // namespace luaadv::real
