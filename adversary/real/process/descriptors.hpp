// The files through which we talk with a child. None of them is inherited by another child.
#pragma once

#include "adversary/layers.hpp"

#include <filesystem>
#include <string>
#include <utility>

namespace luaadv::real {

class Descriptor {
public:
  Descriptor() = default;
  /// Takes over what a system call returned. Throws std::system_error, with `purpose`, for -1.
  Descriptor(int made, const char* purpose);
  ~Descriptor();
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }

  /// A file with no name, so that it cannot be left behind.
  static Descriptor inMemory(std::string_view contents = {});
  /// Two ends that can each be read and written.
  static std::pair<Descriptor, Descriptor> connected();
  /// The end to read, and the end to write.
  static std::pair<Descriptor, Descriptor> pipe();

  int number() const { return number_; }
  /// All of a file.
  std::string contents() const;

private:
  int number_ = -1;
};

/// A file that only we can read, which is removed with this object.
class TemporaryFile {
public:
  explicit TemporaryFile(std::string_view contents);
  ~TemporaryFile();
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;

  const std::string& path() const { return path_; }

private:
  std::string path_;
};

/// Likewise a folder, with all that is in it.
class TemporaryFolder {
public:
  TemporaryFolder();
  explicit TemporaryFolder(const std::filesystem::path& parent);
  ~TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;

  const std::filesystem::path& path() const { return path_; }

private:
  std::filesystem::path path_;
};

} // namespace luaadv::real
