#include "adversary/real/build/snapshot.hpp"

#include "adversary/real/interpreter/elf.hpp"
#include "adversary/real/process/helper.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"
#include "core/error.hpp"

#include <algorithm>
#include <set>
#include <sstream>

namespace luaadv::real {
namespace {

namespace fs = std::filesystem;

HelperResult git(const fs::path& folder, std::vector<std::string> words, std::string input = {}) {
  words.insert(words.begin(), {"git", "-c", "core.fsmonitor=false"});
  // It writes no index, and a partial clone fetches nothing, by whichever of these git knows.
  return runHelper({std::move(words),
                    folder,
                    {"GIT_OPTIONAL_LOCKS=0", "GIT_NO_LAZY_FETCH=1", "GIT_ALLOW_PROTOCOL=none"},
                    std::move(input)});
}

/// The first line of its answer, if it has one.
std::optional<std::string> askGit(const fs::path& folder, std::vector<std::string> words) {
  const HelperResult result = git(folder, std::move(words));
  if (!result.succeeded) return std::nullopt;
  return result.output.substr(0, result.output.find('\n'));
}

bool isBeside(const fs::path& key) { return *key.begin() == ".."; }

[[noreturn]] void cannotTake(const std::string& commit, const std::string& errors) {
  throw InputError("git cannot read all of " + commit + " (" + errors.substr(0, errors.find('\n')) +
                   "). Nothing is fetched here: in a partial clone, first run `git archive " +
                   commit + " >/dev/null`");
}

struct ListedBlob {
  fs::path key;
  TreeFile::Kind kind = TreeFile::Kind::Plain;
  std::string object;
  std::uint64_t size = 0;
};

class Gatherer {
public:
  explicit Gatherer(Snapshot& snapshot) : snapshot_(snapshot) {}

  /// Of the folder at `place`, whose key is `prefix`.
  void addWorkingFiles(const fs::path& place, const fs::path& prefix, const std::string& scope) {
    const std::vector<std::string> listing = {"ls-files", "-z", "-co", "--exclude-standard", scope};
    if (git(place, {"ls-files"}).output.empty()) {
      addFolder(place, prefix);
      return prefix.empty() ? addNamedNeighbours(place) : void();
    }
    const std::vector<std::string> names = splitText(git(place, listing).output, '\0');
    for (const std::string& name : names)
      if (std::error_code absent;
          isBeside(prefix / name) && fs::is_regular_file(place / name, absent))
        bytesBeside_ += fs::file_size(place / name);
    for (const std::string& name : names)
      if (const fs::path key = (prefix / name).lexically_normal();
          !fs::is_directory(fs::symlink_status(place / name)))
        addFile(place / name, key);
      else if (!isBeside(key) && fs::exists(place / name / ".git")) // A submodule.
        addWorkingFiles(place / name, key, ".");
  }

  void addRevision(const fs::path& place, const fs::path& prefix, const std::string& commit) {
    const fs::path here = "/" + askGit(place, {"rev-parse", "--show-prefix"}).value_or("");
    const HelperResult listing = git(place, {"ls-tree", "-r", "-z", "-l", "--full-tree", commit});
    if (!listing.succeeded) cannotTake(commit, listing.errors);
    std::vector<ListedBlob> wanted;
    for (const std::string& entry : splitText(listing.output, '\0')) {
      std::string mode;
      std::string type;
      std::string object;
      std::uint64_t size = 0;
      std::istringstream(entry) >> mode >> type >> object >> size;
      const fs::path name =
          fs::path("/" + entry.substr(entry.find('\t') + 1)).lexically_relative(here);
      const fs::path key = (prefix / name).lexically_normal();
      if (type == "commit" && !isBeside(key) && fs::exists(place / name / ".git"))
        addRevision(place / name, key, object);
      if (type != "blob") continue;
      if (isBeside(key)) bytesBeside_ += size;
      wanted.push_back({key,
                        mode == "120000"   ? TreeFile::Kind::Link
                        : mode == "100755" ? TreeFile::Kind::Executable
                                           : TreeFile::Kind::Plain,
                        object, size});
    }
    std::erase_if(wanted, [&](const ListedBlob& blob) { return !isWanted(blob.key); });
    std::string objects;
    for (const ListedBlob& blob : wanted) {
      charge(blob.size);
      objects += blob.object + "\n";
    }
    const HelperResult read = git(place, {"cat-file", "--batch=%(objectsize)"}, objects);
    std::istringstream blobs(read.output);
    for (const auto& [key, kind, object, listedSize] : wanted) {
      std::string heading;
      std::getline(blobs >> std::ws, heading);
      if (heading.empty() || heading.ends_with("missing"))
        cannotTake(commit, read.errors.empty() ? key.string() + " is missing" : read.errors);
      std::string bytes(std::stoull(heading), '\0');
      blobs.read(bytes.data(), std::ssize(bytes));
      keep(key, {kind, std::move(bytes)});
    }
  }

private:
  bool isWanted(const fs::path& key) const {
    const fs::path extension = key.extension();
    return !isBeside(key) || bytesBeside_ <= kMostBytesBeside || isCSource(key) ||
           extension == ".mk" || extension == ".cmake";
  }

  /// Without git there is no root to go by, so a Makefile's `../NAME` tells what else belongs.
  void addNamedNeighbours(const fs::path& place) {
    std::set<std::string> names;
    for (const char* name : {"GNUmakefile", "makefile", "Makefile"})
      if (const auto file = snapshot_.files.find(name); file != snapshot_.files.end()) {
        const std::string& text = file->second.bytes;
        for (std::size_t at = 0; (at = text.find("../", at)) != text.npos;)
          at += 3, names.insert(text.substr(at, text.find_first_of("/ \t\r\n)\"'", at) - at));
      }
    const fs::path own = snapshot_.origin;
    std::erase_if(names, [&](const std::string& name) {
      return name.empty() || name.starts_with('.') || name == own.filename() ||
             !fs::exists(place / ".." / name);
    });
    if (names.empty()) return;
    snapshot_.folder = own.filename();
    snapshot_.origin = own.parent_path();
    for (const fs::path name : names)
      if (const fs::path neighbour = snapshot_.origin / name; fs::is_directory(neighbour))
        addFolder(neighbour, ".." / name);
      else
        addFile(neighbour, ".." / name);
  }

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
    keep(key, {runs ? TreeFile::Kind::Executable : TreeFile::Kind::Plain, readScratchFile(file),
               fs::last_write_time(file)});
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
  std::uint64_t bytesBeside_ = 0;
};

fs::path rootAbove(const fs::path& source, const fs::path& folder) {
  fs::path root = fs::canonical(source);
  for (const fs::path& step : folder)
    if (!step.empty()) root = root.parent_path();
  return root;
}

/// A link into the tree has to lead into the copy, and one out of it to where it led.
void relink(Snapshot& snapshot) {
  for (auto& [name, file] : snapshot.files) {
    if (file.kind != TreeFile::Kind::Link) continue;
    const fs::path folder =
        (snapshot.origin / snapshot.folder / name).lexically_normal().parent_path();
    const auto isInside = [&](const fs::path& path) {
      return !path.empty() && !isBeside(path.lexically_relative(snapshot.origin));
    };
    fs::path target = (folder / file.bytes).lexically_normal();
    // It may come back into the tree by another link, as a home folder often is one.
    for (fs::path way; const fs::path& step : fs::path(target)) {
      way /= step;
      if (std::error_code absent; isInside(fs::canonical(way, absent)) && !absent) {
        target = (fs::canonical(way) / target.lexically_relative(way)).lexically_normal();
        break;
      }
    }
    file.bytes = isInside(target) ? target.lexically_relative(folder) : target;
  }
}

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
  const auto unchanged = fs::file_time_type::clock::now() - std::chrono::hours(1);
  std::set<fs::file_time_type> edits;
  for (const auto& [name, file] : files)
    if (file.isChanged) edits.insert(file.modified);
  std::map<fs::file_time_type, fs::file_time_type> dates; // In the same order, but in the past.
  for (auto date = unchanged + std::chrono::minutes(1); const auto edit : edits)
    dates[edit] = date += std::chrono::milliseconds(1);
  for (const auto& [name, file] : files) {
    const fs::path path = (root / folder / name).lexically_normal();
    if (file.kind == TreeFile::Kind::Link) {
      fs::create_directories(path.parent_path());
      fs::create_symlink(file.bytes, path);
      continue;
    }
    writeScratchFile(path, file.bytes);
    fs::last_write_time(path, file.isChanged ? dates[file.modified] : unchanged);
    if (file.kind == TreeFile::Kind::Executable)
      fs::permissions(path, fs::perms::owner_exec, fs::perm_options::add);
  }
}

std::string Snapshot::keyOf(const std::string& compilersPath) const {
  constexpr int kMostLinks = 40; // As for the kernel: they may make a ring.
  const fs::path told = fs::path(compilersPath).lexically_normal();
  if (!compilersPath.starts_with(kVirtualRoot)) return told;
  const fs::path source = kVirtualRoot / folder;
  fs::path path;
  int links = 0;
  for (const fs::path& step : told)
    for (path /= step; links < kMostLinks; ++links) {
      const auto link = files.find(path.lexically_relative(source));
      if (link == files.end() || link->second.kind != TreeFile::Kind::Link) break;
      path = (path.parent_path() / link->second.bytes).lexically_normal();
    }
  return path.lexically_relative(source);
}

Snapshot workingTree(const fs::path& source) {
  if (!fs::is_directory(source)) throw InputError(source.string() + " is not a folder");
  Snapshot snapshot{fs::weakly_canonical(source)};
  if (!git(source, {"ls-files"}).output.empty()) {
    const bool edited = !git(source, {"status", "--porcelain", "-uno", "."}).output.empty();
    snapshot.label = shortName(source, "HEAD") + (edited ? " with uncommitted changes" : "");
    snapshot.folder = askGit(source, {"rev-parse", "--show-prefix"}).value_or("");
  }
  snapshot.origin = rootAbove(source, snapshot.folder);
  Gatherer(snapshot).addWorkingFiles(source, {}, ":/");
  relink(snapshot);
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
  snapshot.origin = rootAbove(source, snapshot.folder);
  Gatherer(snapshot).addRevision(source, {}, *commit);
  relink(snapshot);
  return snapshot;
}

bool isCSource(const fs::path& file) {
  constexpr std::array kExtensions = {".c", ".h", ".cc", ".cpp", ".cxx", ".hh", ".hpp", ".inc"};
  return std::ranges::count(kExtensions, file.extension().string()) > 0;
}

} // namespace luaadv::real
