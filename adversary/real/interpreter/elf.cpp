#include "adversary/real/interpreter/elf.hpp"

#include "adversary/support/files.hpp"

#include <elf.h>

#include <cstring>
#include <fstream>

namespace luaadv::real {
namespace {

constexpr std::string_view kArchiveMagic = "!<arch>\n";

std::string_view partOf(std::string_view bytes, std::uint64_t offset, std::uint64_t size) {
  return offset < bytes.size() ? bytes.substr(offset, size) : std::string_view();
}

template <class Record>
Record recordAt(std::string_view bytes, std::uint64_t offset) {
  Record record{};
  if (const auto part = partOf(bytes, offset, sizeof record); part.size() == sizeof record)
    std::memcpy(&record, part.data(), sizeof record);
  return record;
}

template <class FileHeader, class SectionHeader>
std::vector<ElfSection> sectionsIn(std::string_view bytes) {
  const auto file = recordAt<FileHeader>(bytes, 0);
  const auto header = [&](std::uint64_t number) {
    return recordAt<SectionHeader>(bytes, file.e_shoff + number * sizeof(SectionHeader));
  };
  const auto names =
      partOf(bytes, header(file.e_shstrndx).sh_offset, header(file.e_shstrndx).sh_size);
  std::vector<ElfSection> sections;
  for (std::uint64_t number = 1; number < file.e_shnum; ++number) {
    const SectionHeader one = header(number);
    const std::string_view name = partOf(names, one.sh_name, names.size());
    sections.push_back({std::string(name.substr(0, name.find('\0'))),
                        (one.sh_flags & SHF_ALLOC) != 0 && one.sh_type != SHT_NOTE,
                        one.sh_type == SHT_NOBITS
                            ? std::to_string(one.sh_size)
                            : std::string(partOf(bytes, one.sh_offset, one.sh_size))});
  }
  return sections;
}

} // namespace

std::vector<ElfSection> elfSections(const std::filesystem::path& file) {
  const std::string bytes = readScratchFile(file);
  if (!bytes.starts_with(ELFMAG) || bytes.size() < EI_NIDENT) return {};
  return bytes[EI_CLASS] == ELFCLASS32 ? sectionsIn<Elf32_Ehdr, Elf32_Shdr>(bytes)
                                       : sectionsIn<Elf64_Ehdr, Elf64_Shdr>(bytes);
}

bool isBuildProduct(std::string_view bytes) {
  return bytes.starts_with(ELFMAG) || bytes.starts_with(kArchiveMagic);
}

bool isLibrary(const std::filesystem::path& file) {
  const std::string name = file.filename();
  if (!name.ends_with(".a") && !name.ends_with(".so") && name.find(".so.") == name.npos)
    return false;
  std::string start(kArchiveMagic.size(), '\0');
  std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
  return isBuildProduct(start);
}

} // namespace luaadv::real
