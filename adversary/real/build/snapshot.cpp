#include "adversary/real/build/snapshot.hpp"

#include "adversary/real/interpreter/elf.hpp"
#include "adversary/real/interpreter/helper.hpp"
#include "adversary/real/interpreter/process.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"
#include "core/error.hpp"

#include <algorithm>
#include <sstream>

namespace luaadv {
namespace {

namespace fs = std::filesystem;

HelperResult git(const fs::path& folder, std::vector<std::string> words, std::string input = {}) {
  words.insert(words.begin(), "git");
  return runHelper({std::move(words), folder, {"GIT_OPTIONAL_LOCKS=0"}, std::move(input)});
}

/// The first line of its answer, if it has one.
std::optional<std::string> askGit(const fs::path& folder, std::vector<std::string> words) {
  const HelperResult result = git(folder, std::move(words));
  if (!result.succeeded) return std::nullopt;
  return result.output.substr(0, result.output.find('\n'));
}

bool isWanted(const fs::path& key) {
  const fs::path extension = key.extension();
  return *key.begin() != ".." || isCSource(key) || extension == ".mk" || extension == ".cmake";
}

class Gatherer {
public:
  explicit Gatherer(Snapshot& snapshot) : snapshot_(snapshot) {}

  /// Of the folder at `place`, whose key is `prefix`.
  void addWorkingFiles(const fs::path& place, const fs::path& prefix, const std::string& scope) {
    const std::vector<std::string> listing = {"ls-files", "-z", "-co", "--exclude-standard", scope};
    if (git(place, {"ls-files"}).output.empty()) return addFolder(place, prefix);
    for (const std::string& name : splitText(git(place, listing).output, '\0'))
      if (const fs::path key = (prefix / name).lexically_normal();
          !fs::is_directory(fs::symlink_status(place / name)))
        addFile(place / name, key);
      else if (*key.begin() != ".." && fs::exists(place / name / ".git")) // A submodule.
        addWorkingFiles(place / name, key, ".");
  }

  void addRevision(const fs::path& place, const fs::path& prefix, const std::string& commit) {
    const fs::path here = "/" + askGit(place, {"rev-parse", "--show-prefix"}).value_or("");
    const HelperResult listing = git(place, {"ls-tree", "-r", "-z", "-l", "--full-tree", commit});
    if (!listing.succeeded)
      throw InputError("git cannot list " + commit + " in " + place.string() + ": " +
                       listing.errors);
    std::vector<std::pair<fs::path, TreeFile::Kind>> wanted;
    std::string objects;
    for (const std::string& entry : splitText(listing.output, '\0')) {
      std::string mode;
      std::string type;
      std::string object;
      std::uint64_t size = 0;
      std::istringstream(entry) >> mode >> type >> object >> size;
      const fs::path name =
          fs::path("/" + entry.substr(entry.find('\t') + 1)).lexically_relative(here);
      const fs::path key = (prefix / name).lexically_normal();
      if (type == "commit" && *key.begin() != ".." && fs::exists(place / name / ".git"))
        addRevision(place / name, key, object);
      if (type != "blob" || !isWanted(key)) continue;
      charge(size);
      objects += object + "\n";
      wanted.emplace_back(key, mode == "120000"   ? TreeFile::Kind::Link
                               : mode == "100755" ? TreeFile::Kind::Executable
                                                  : TreeFile::Kind::Plain);
    }
    std::istringstream blobs(git(place, {"cat-file", "--batch=%(objectsize)"}, objects).output);
    for (const auto& [key, kind] : wanted) {
      std::size_t size = 0;
      if (!(blobs >> size)) throw InputError("git cannot read " + key.string() + " in " + commit);
      std::string bytes(size, '\0');
      blobs.ignore().read(bytes.data(), std::ssize(bytes));
      keep(key, {kind, std::move(bytes)});
    }
  }

private:
  void addFolder(const fs::path& place, const fs::path& prefix) {
    for (const auto& entry : fs::directory_iterator(place))
      if (const fs::path name = entry.path().filename(); !fs::is_directory(entry.symlink_status()))
        addFile(entry, prefix / name);
      else if (name != ".git" && !fs::exists(entry.path() / "CMakeCache.txt"))
        addFolder(entry, prefix / name);
  }

  void addFile(const fs::path& file, const fs::path& key) {
    const fs::file_status status = fs::symlink_status(file);
    if (!isWanted(key)) return;
    if (fs::is_symlink(status)) keep(key, {TreeFile::Kind::Link, fs::read_symlink(file)});
    if (!fs::is_regular_file(status)) return;
    charge(fs::file_size(file));
    const bool runs = (status.permissions() & fs::perms::owner_exec) != fs::perms::none;
    keep(key, {runs ? TreeFile::Kind::Executable : TreeFile::Kind::Plain, readScratchFile(file)});
  }

  /// What an earlier build left would pass for up to date, or lead back into the tree.
  void keep(const fs::path& key, TreeFile file) {
    if (!isBuildProduct(file.bytes) && key.filename() != "CMakeCache.txt")
      snapshot_.files[key] = std::move(file);
  }

  void charge(std::uint64_t bytes) {
    bytes_ += bytes;
    if (bytes_ > kMostTreeBytes)
      throw InputError("the tree is past the limit of " + grouped(kMostTreeBytes >> 20) +
                       " MiB; name Lua's own folder with --source");
  }

  Snapshot& snapshot_;
  std::uint64_t bytes_ = 0;
};

std::string shortName(const fs::path& source, const std::string& commit) {
  return askGit(source, {"rev-parse", "--short", commit}).value_or("no commit");
}

} // namespace

std::string Snapshot::digest() const {
  std::string list = folder;
  for (const auto& [name, file] : files)
    list +=
        '\0' + name + '\0' + std::to_string(static_cast<int>(file.kind)) + longDigestOf(file.bytes);
  return longDigestOf(list);
}

void Snapshot::writeTo(const fs::path& root) const {
  const auto now = fs::file_time_type::clock::now();
  for (const auto& [name, file] : files) {
    const fs::path path = (root / folder / name).lexically_normal();
    if (file.kind == TreeFile::Kind::Link) {
      fs::create_directories(path.parent_path());
      fs::create_symlink(file.bytes, path);
      continue;
    }
    writeScratchFile(path, file.bytes);
    // Otherwise the order of writing would tell make what to generate again.
    fs::last_write_time(path, now - std::chrono::minutes(1));
    if (file.kind == TreeFile::Kind::Executable)
      fs::permissions(path, fs::perms::owner_exec, fs::perm_options::add);
  }
}

std::string Snapshot::keyOf(const std::string& compilersPath) const {
  const fs::path path = fs::path(compilersPath).lexically_normal();
  return compilersPath.starts_with(kVirtualRoot) ? path.lexically_relative(kVirtualRoot / folder)
                                                 : path;
}

Snapshot workingTree(const fs::path& source) {
  if (!fs::is_directory(source)) throw InputError(source.string() + " is not a folder");
  Snapshot snapshot{fs::weakly_canonical(source)};
  if (!git(source, {"ls-files"}).output.empty()) {
    const bool edited = !git(source, {"status", "--porcelain", "-uno", "."}).output.empty();
    snapshot.label = shortName(source, "HEAD") + (edited ? " with uncommitted changes" : "");
    snapshot.folder = askGit(source, {"rev-parse", "--show-prefix"}).value_or("");
  }
  Gatherer(snapshot).addWorkingFiles(source, {}, ":/");
  return snapshot;
}

Snapshot baseTree(const fs::path& source, const std::string& base) {
  const auto commit =
      askGit(source, {"rev-parse", "--verify", "--end-of-options", base + "^{commit}"});
  if (!commit && fs::is_directory(base)) {
    Snapshot other = workingTree(base);
    other.label = base;
    return other;
  }
  const HelperResult prefix = git(source, {"rev-parse", "--show-prefix"});
  if (!prefix.succeeded)
    throw InputError("cannot take " + base + " from git (" +
                     prefix.errors.substr(0, prefix.errors.find('\n')) +
                     "); give the unpatched tree as --base DIR");
  if (!commit) throw InputError("--base " + base + " is neither a revision nor a folder");
  const std::string name = shortName(source, *commit);
  Snapshot snapshot{commit->starts_with(base) ? name : base + " (" + name + ")",
                    prefix.output.substr(0, prefix.output.find('\n'))};
  Gatherer(snapshot).addRevision(source, {}, *commit);
  return snapshot;
}

bool isCSource(const fs::path& file) {
  constexpr std::array kExtensions = {".c", ".h", ".cc", ".cpp", ".cxx", ".hh", ".hpp", ".inc"};
  return std::ranges::count(kExtensions, file.extension().string()) > 0;
}

bool isUnderBisect(const fs::path& source) {
  const auto marker = askGit(source, {"rev-parse", "--git-path", "BISECT_START"});
  return !environmentValue("GIT_EXEC_PATH").empty() && marker && fs::exists(source / *marker);
}

} // namespace luaadv
