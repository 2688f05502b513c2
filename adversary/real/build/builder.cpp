#include "adversary/real/build/builder.hpp"

#include "adversary/real/build/wrapper.hpp"
#include "adversary/real/interpreter/elf.hpp"
#include "adversary/real/process/environment.hpp"
#include "adversary/real/process/helper.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"

#include <unistd.h>

#include <algorithm>
#include <set>

namespace luaadv::real {
namespace {

namespace fs = std::filesystem;

/// The cache holds the assembly of some dozens of Lua's builds, or a few of Luau's.
constexpr std::uint64_t kMostCachedBytes = std::uint64_t{1} << 30;
/// What was used more recently may belong to a run that is still going.
constexpr auto kLongestRun = std::chrono::hours(2);

/// Lua before 5.4 leaves it to its builder to say what an assertion does.
constexpr const char* kAssertionHeader = R"(#ifndef __ASSEMBLER__
extern void lua_adversary_fail(const char*, const char*, unsigned, const char*)
  __asm__("__assert_fail") __attribute__((noreturn));
#define lua_assert(c) ((c) ? (void)0 : lua_adversary_fail(#c, __FILE__, __LINE__, __func__))
#endif
)";

std::vector<std::string> checkingFlags(const Snapshot& tree, const fs::path& root) {
  // Clang would spend half its time on the comments of that assembly.
  std::vector<std::string> flags = {"-O1", "-w", "-fsanitize=address,undefined",
                                    "-fno-verbose-asm"};
  const auto mentions = [&](std::string_view name) {
    return std::ranges::any_of(tree.files, [&](const auto& entry) {
      return isCSource(entry.first) && entry.second.bytes.find(name) != std::string::npos;
    });
  };
  bool asserts = false;
  for (const std::string name : {"LUAI_ASSERT", "LUA_USE_ASSERT", "LUAU_ENABLE_ASSERT"})
    if (mentions(name)) {
      flags.push_back("-D" + name);
      asserts = true;
    }
  // ASan cannot see into LuaJIT's own allocator.
  if (mentions("LUAJIT_DISABLE_GC64")) flags.emplace_back("-DLUAJIT_USE_SYSMALLOC");
  if (asserts) return flags;
  const fs::path header = root / "lua-adversary-assert.h";
  writeScratchFile(header, kAssertionHeader);
  flags.insert(flags.end(), {"-include", header});
  return flags;
}

WrapperSettings settingsFor(const Snapshot& tree, Flavour flavour, const Built& built,
                            const fs::path& cache) {
  WrapperSettings settings{built.root, cache / "assembly", built.root.parent_path() / "notes"};
  // Lines, in the format that valgrind reads best.
  settings.flags = {"-gdwarf-4", "-g1", "-fno-lto",
                    "-ffile-prefix-map=" + built.root.string() + "=" + kVirtualRoot};
  if (flavour == Flavour::Sanitized)
    std::ranges::move(checkingFlags(tree, built.root), std::back_inserter(settings.flags));
  if (flavour != Flavour::Plain) {
    settings.maps = built.maps;
    settings.linkFlags = {
        "-Wl,--wrap=asin,--wrap=memmove,--wrap=memcpy,--wrap=memset,--wrap=malloc,--wrap=realloc",
        "-Xlinker", privatePath("libcounters.a"), "-lm"};
  }
  return settings;
}

/// From the first error on, since a build prints many warnings that were there before.
std::string wordsOfFailure(const HelperResult& result, const fs::path& source) {
  constexpr std::size_t kLinesShown = 20;
  const std::vector<std::string> lines = splitText(
      replaced(result.errors.empty() ? result.output : result.errors, source.string() + "/", ""),
      '\n');
  auto first = std::ranges::find_if(lines, [](const std::string& line) {
    return line.find("error") != line.npos || line.find("undefined ref") != line.npos;
  });
  const auto shown = static_cast<std::ptrdiff_t>(std::min(kLinesShown, lines.size()));
  if (first == lines.end()) first -= shown;
  if (first != lines.begin() && first[-1].ends_with(':')) --first; // It names the function.
  return joined({first, first + std::min(shown, lines.end() - first)}, "\n");
}

std::uint64_t bytesIn(const fs::directory_entry& entry) {
  if (!entry.is_directory()) return entry.file_size();
  std::uint64_t bytes = 0;
  for (const auto& file : fs::recursive_directory_iterator(entry))
    if (fs::is_regular_file(file.symlink_status())) bytes += file.file_size();
  return bytes;
}

void prune(const fs::path& cache) {
  std::set<std::pair<fs::file_time_type, fs::directory_entry>, std::greater<>> newestFirst;
  for (const char* kind : {"assembly", "builds"})
    for (const auto& entry : fs::directory_iterator(cache / kind))
      newestFirst.emplace(entry.last_write_time(), entry);
  std::uint64_t bytes = 0;
  for (const auto& [used, entry] : newestFirst) {
    bytes += bytesIn(entry);
    if (bytes > kMostCachedBytes && fs::file_time_type::clock::now() - used > kLongestRun)
      fs::remove_all(entry);
  }
}

} // namespace

std::string BuildFailure::firstWords() const {
  for (const std::string& line : splitText(words, '\n'))
    if (!line.ends_with(':')) return line;
  return what();
}

const std::set<std::uint32_t>* Built::linesCompiled(const Snapshot& tree,
                                                    const std::string& file) const {
  const auto found = compilation.lines.find((root / tree.folder / file).lexically_normal());
  return found == compilation.lines.end() ? nullptr : &found->second;
}

std::string Built::machineCode() const {
  std::set<fs::path> files;
  for (const auto& entry : fs::recursive_directory_iterator(root))
    if (entry.is_regular_file() && isLibrary(entry)) files.insert(entry);
  files.insert(binary);
  std::string digests;
  for (const fs::path& file : files)
    for (const ElfSection& section : elfSections(file))
      // A program that CMake links names the folder of its libraries.
      if (section.loaded) digests += longDigestOf(replaced(section.bytes, root.string(), ""));
  return digests.empty() ? root.string() : longDigestOf(digests); // A script says nothing.
}

std::optional<fs::path> cacheFolder() {
  fs::path folder = environmentValue("XDG_CACHE_HOME");
  if (!folder.is_absolute()) folder = fs::path(environmentValue("HOME")) / ".cache";
  folder /= "lua-adversary";
  std::error_code failure;
  if (folder.is_absolute()) fs::create_directories(folder, failure);
  if (!folder.is_absolute() || access(folder.c_str(), W_OK) != 0) return std::nullopt;
  return fs::canonical(folder);
}

Builder::Builder(BuildWishes wishes, Budget budget)
    : wishes_(std::move(wishes)), budget_(std::move(budget)) {
  const auto kept = cacheFolder();
  cache_ = kept ? *kept : fs::canonical(standIn_.emplace().path());
  for (const char* kind : {"assembly", "builds"}) fs::create_directories(cache_ / kind);
  folder_.emplace(cache_ / "builds");
}

Builder::~Builder() {
  folder_.reset();
  try {
    prune(cache_);
  } catch (const fs::filesystem_error&) {
    return; // Another run is at work in it, and will prune it too.
  }
}

const Built& Builder::build(const Snapshot& tree, Flavour flavour) const {
  std::unique_lock lock(mutex_);
  const auto [entry, isNew] = builds_.try_emplace(tree.digest() + static_cast<char>(flavour));
  if (isNew)
    entry->second =
        std::async(std::launch::deferred, [&, flavour] { return buildAnew(tree, flavour); });
  lock.unlock();
  return entry->second.get();
}

/// A patch may have broken the interpreter so that it cannot be told by running it.
fs::path Builder::interpreterOf(const fs::path& source) const {
  const std::scoped_lock lock(mutex_);
  if (found_.empty() || !fs::exists(source / found_))
    found_ = interpreterIn(source, wishes_).lexically_relative(source);
  return source / found_;
}

Built Builder::buildAnew(const Snapshot& tree, Flavour flavour) const {
  const Recipe recipe = recipeFor(tree, wishes_);
  const fs::path folder = folder_->path() / digestOf(tree.digest() + static_cast<char>(flavour));
  Built built{folder / "tree", {}, folder / "maps"};
  const fs::path source = (built.root / tree.folder / "").parent_path();
  tree.writeTo(built.root);
  fs::create_directories(folder / "tmp");
  const WrapperSettings wrapper = settingsFor(tree, flavour, built, cache_);
  wrapper.install(folder / "wrappers");
  std::vector<std::string> settings = WrapperSettings::environmentFor(folder / "wrappers");
  const std::string jobs = std::to_string(budget_.jobs);
  // The build may run tools of its own, and must not find a repository around the cache.
  settings.insert(settings.end(), {"MAKEFLAGS=-j" + jobs, "CMAKE_BUILD_PARALLEL_LEVEL=" + jobs,
                                   "ASAN_OPTIONS=detect_leaks=0", "SOURCE_DATE_EPOCH=0",
                                   "TMPDIR=" + (folder / "tmp").string(),
                                   "GIT_CEILING_DIRECTORIES=" + folder.string()});
  const HelperResult result =
      runHelper({{"sh", "-c", recipe.command}, source / recipe.folder, settings}, budget_);
  if (!result.succeeded)
    throw BuildFailure("`" + recipe.command + "` failed on " + tree.label,
                       wordsOfFailure(result, source));
  built.source = source;
  built.environment = std::move(settings);
  built.binary = interpreterOf(source);
  // Its path is a string in its heap. So that has one length, and is too long to be hashed.
  built.command = links_.path() / longDigestOf(folder.filename().string()) / "interpreter" /
                  built.binary.filename();
  fs::create_directories(built.command.parent_path());
  fs::create_symlink(built.binary, built.command);
  built.compilation = Compilation::in(wrapper.notes);
  return built;
}

} // namespace luaadv::real
