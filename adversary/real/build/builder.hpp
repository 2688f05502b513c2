// Builds a snapshot of a tree, in a folder of the user's cache. A build can read any file or
// variable, so it runs each time. Only the assembly of each source file is kept, under a digest of
// its preprocessed text, the compiler's job and the files which that names. A job with a profile or
// a plugin is always compiled. Past 1 GiB, what has gone unused for longest is removed.
#pragma once

#include "adversary/real/build/recipe.hpp"
#include "adversary/real/process/descriptors.hpp"
#include "adversary/support/budget.hpp"
#include "core/error.hpp"

#include "adversary/real/build/compilation.hpp"
#include <future>
#include <mutex>

namespace luaadv::real {

enum class Flavour : std::uint8_t {
  Plain,     ///< As the tree builds it, with line tables. For Callgrind, bytes and time.
  Counted,   ///< The same code with a counter in each block. For coverage and the searches.
  Sanitized, ///< With counters, ASan, UBSan and Lua's own assertions, at -O1.
};

struct Built {
  std::filesystem::path root; ///< Of its copy of the tree.
  std::filesystem::path binary;
  std::filesystem::path maps; ///< Of the blocks of a counted build.
  Compilation compilation;
  std::filesystem::path source;         ///< The copy of the source folder.
  std::filesystem::path command;        ///< A link to `binary`, by which to start it.
  std::vector<std::string> environment; ///< What the build was given.

  /// The lines of this file of the tree that the preprocessor kept. Null if no compiler read it.
  const std::set<std::uint32_t>* linesCompiled(const Snapshot& tree, const std::string& file) const;
  /// A digest of the code and data that it and the tree's shared libraries load.
  std::string machineCode() const;
};

class BuildFailure : public InputError {
public:
  BuildFailure(const std::string& what, std::string said)
      : InputError(what), words(std::move(said)) {}

  /// The start of the compiler's message, to put in a sentence.
  std::string firstWords() const;

  std::string words; ///< The compiler's whole message.
};

class Builder {
public:
  Builder(BuildWishes wishes, Budget budget);
  /// Removes its builds, and the assembly that has not been used for long.
  ~Builder();

  /// Each is built once. Throws BuildFailure, or InputError for a tree that it cannot make sense
  /// of. Any thread may call.
  const Built& build(const Snapshot& tree, Flavour flavour) const;

private:
  std::filesystem::path interpreterOf(const std::filesystem::path& source) const;
  Built buildAnew(const Snapshot& tree, Flavour flavour) const;

  BuildWishes wishes_;
  Budget budget_;
  std::optional<TemporaryFolder> standIn_; ///< If the cache cannot be written.
  std::filesystem::path cache_;
  std::optional<TemporaryFolder> folder_;
  TemporaryFolder links_;
  mutable std::mutex mutex_;
  mutable std::filesystem::path found_; ///< The interpreter of the last build, from its source.
  mutable std::map<std::string, std::shared_future<Built>> builds_;
};

/// `$XDG_CACHE_HOME/lua-adversary`, or its usual place. Nothing if that cannot be written.
std::optional<std::filesystem::path> cacheFolder();

} // namespace luaadv::real
