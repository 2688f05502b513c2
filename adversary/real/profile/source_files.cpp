#include "adversary/real/profile/source_files.hpp"

#include "adversary/support/format.hpp"
#include "core/case/text.hpp"
#include "core/error.hpp"

namespace luaadv::real {
namespace {

/// A larger file is data, and its tokens would take 30 times its size.
constexpr std::size_t kLargestOutlined = std::size_t{4} << 20;
constexpr std::size_t kLongestShownName = 40;

SourceFile sourceFileAt(const std::filesystem::path& path) try {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return {};
  const std::string text = decodeText(readFile(path));
  // A compiled chunk may stand where its source stood.
  if (text.starts_with('\033')) return {};
  return {splitText(text, '\n'), text.size() <= kLargestOutlined ? Outline(text) : Outline()};
} catch (const InputError&) {
  return {};
}

} // namespace

std::string shortPath(const std::string& source) {
  if (source.starts_with("./")) return source.substr(2);
  if (!source.starts_with('/')) return source;
  std::error_code ignored;
  const std::string here = std::filesystem::current_path(ignored).string() + "/";
  if (source.starts_with(here)) return source.substr(here.size());
  // The file, and the folder that it is in.
  const std::size_t folder = source.rfind('/', std::max<std::size_t>(source.rfind('/'), 1) - 1);
  return folder == 0 ? source : "…" + source.substr(folder);
}

std::string placeText(const SourceLine& place) {
  return shortPath(place.source) + ":" + std::to_string(place.line);
}

std::optional<std::string> SourceFile::lineAt(std::int32_t line) const {
  if (line < 1 || line > std::ssize(lines)) return std::nullopt;
  const std::string& text = lines[static_cast<std::size_t>(line) - 1];
  return text.substr(std::min(text.find_first_not_of(" \t"), text.size()));
}

SourceFiles::SourceFiles(const probe::Recording& recording, std::filesystem::path folder)
    : folder_(std::move(folder)) {
  // Lua marks a path with `@`, and a name with `=`. Any other chunk is known by its own text.
  for (const probe::SourceName& source : recording.sources) {
    const std::string name(probe::textIn(source));
    if (name.starts_with('@') || name.starts_with('='))
      chunks_.push_back({name.substr(1), name.starts_with('@'), probe::isLibrary(name)});
    else
      chunks_.push_back(
          {"[string \"" + name.substr(0, std::min(name.find('\n'), kLongestShownName)) + "\"]"});
  }
}

const SourceFile& SourceFiles::file(const std::string& source) const {
  const auto [entry, isNew] = files_.try_emplace(source);
  if (isNew && std::ranges::any_of(chunks_, [&](const Chunk& chunk) {
        return chunk.isFile && chunk.name == source;
      }))
    entry->second = sourceFileAt(folder_ / source);
  return entry->second;
}

std::string SourceFiles::functionAt(probe::Place place) const {
  const Outline::Block* function = outlineAt(place).functionAt(place.line);
  return function == nullptr ? "" : spelled(function->header);
}

} // namespace luaadv::real
