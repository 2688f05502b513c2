// Builds a snapshot in a folder of the user's cache, where it stays for the next run.
#pragma once

#include "adversary/real/build/recipe.hpp"
#include "adversary/real/interpreter/descriptors.hpp"
#include "adversary/support/budget.hpp"
#include "core/error.hpp"

namespace luaadv {

enum class Flavour : std::uint8_t {
  Plain,   ///< As the tree builds it, with the lines of its source.
  Counted, ///< The same code with a counter in each basic block.
  Checked, ///< With ASan, UBSan and Lua's own assertions.
};

struct Built {
  std::filesystem::path root; ///< Of its copy of the tree.
  std::filesystem::path binary;
  std::filesystem::path maps; ///< Of the blocks of a counted build.
  bool wasKept = false;       ///< From an earlier run.

  /// A digest of the code and data that it and the tree's shared libraries load.
  std::string machineCode() const;
};

class BuildFailure : public InputError {
public:
  BuildFailure(const std::string& what, std::string said)
      : InputError(what), words(std::move(said)) {}

  /// Enough to go on with a sentence.
  std::string firstWords() const;

  std::string words; ///< The compiler's.
};

class Builder {
public:
  Builder(BuildWishes wishes, Budget budget);
  /// Removes what has not been used for long.
  ~Builder();

  /// Throws BuildFailure, or InputError for a tree that it cannot make sense of. Any thread may
  /// call.
  Built build(const Snapshot& tree, Flavour flavour) const;

private:
  BuildWishes wishes_;
  Budget budget_;
  std::optional<TemporaryFolder> standIn_; ///< If the cache cannot be written.
  std::filesystem::path cache_;
  std::string tools_; ///< All that a build depends on beside its tree.
};

/// `$XDG_CACHE_HOME/lua-adversary`, or its usual place. Nothing if that cannot be written.
std::optional<std::filesystem::path> cacheFolder();

} // namespace luaadv
