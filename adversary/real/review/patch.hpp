// Two trees, and how their C differs.
#pragma once

#include "adversary/real/build/snapshot.hpp"
#include "adversary/real/compare/both.hpp"
#include "adversary/real/review/c_source.hpp"

#include <set>

namespace luaadv::real {

struct TreeLine {
  std::string file;       ///< From the source folder.
  std::uint32_t line = 0; ///< From 1.

  friend auto operator<=>(const TreeLine&, const TreeLine&) = default;
};

/// Indices from 0, without the end.
struct LineRange {
  std::size_t begin = 0;
  std::size_t end = 0;
};

struct Hunk {
  LineRange removed;
  LineRange added;
};

/// The changes to one file, apart from comments and spacing.
struct FilePatch {
  std::string file;
  std::vector<Hunk> hunks;
};

/// For one thread, since it reads a file only when it is asked about it.
class Patch {
public:
  explicit Patch(Both<Snapshot> trees);

  const Snapshot& tree(Side side) const { return trees_[side]; }
  const std::vector<FilePatch>& files() const { return files_; }
  /// Empty for a line that the tree does not have.
  const CLine& at(Side side, const TreeLine& where) const;
  /// Where the code of a line ends up: on itself, or for a macro on each line that uses it.
  std::vector<TreeLine> sitesOf(Side side, const TreeLine& where) const;
  bool defines(Side side, const std::string& file, const std::string& function) const;
  /// The lines of the macro with this name, if there is one.
  std::vector<TreeLine> definitionOf(Side side, std::string_view name) const;
  /// Whether a line of this function has changed, or a macro that it uses.
  bool touches(const std::string& file, const std::string& function) const {
    return touched_.contains({file, function});
  }
  /// `luaH_next in ltable.c`: the function or the macro of a line, or else its file.
  std::string partOf(Side side, const TreeLine& where) const;
  /// The lines around this one that no `#if` parts from it, so that all are compiled or none.
  LineRange branchOf(Side side, const TreeLine& where) const;

private:
  using Uses = std::map<std::string, std::vector<TreeLine>, std::less<>>;

  const std::vector<CLine>& linesOf(Side side, const std::string& file) const;
  const Uses& macroUses(Side side) const;
  void compare(const std::string& file);

  Both<Snapshot> trees_;
  std::vector<FilePatch> files_;
  std::set<std::pair<std::string, std::string>> touched_;
  mutable Both<std::map<std::string, std::vector<CLine>>> scanned_;
  mutable Both<std::optional<Uses>> macroUses_;
};

/// The lines of a hunk on one side.
std::vector<TreeLine> linesIn(const FilePatch& patch, const Hunk& hunk, Side side);

} // namespace luaadv::real
