// A git repository of the Lua 5.2 that Debian ships as source, and faults of our own to put in it.
#pragma once

#include "tests/support/sandbox.hpp"

namespace luaadv::tests {

/// A statement of C, to go first in a function.
struct Plant {
  std::string name;
  std::string file;
  std::string function;
  std::string statement;
};

/// Quadratic for keys that collide, since each search for a free node starts from the top again.
Plant restartedSearch();
/// A constant factor on `next`.
Plant dawdlingNext();
/// A constant factor on `table.insert`, but only at a position and on a list of a dozen or more.
Plant dawdlingInsertInTheMiddle();
/// Twice the nodes in every hash part.
Plant doubledHashPart();

class LuaTree {
public:
  enum class Makefile : std::uint8_t {
    Stock,
    FewUnits ///< The files that no test patches are one unit, so a build starts far fewer
             ///< processes.
  };

  /// Its builds are kept for every other tree, until the project's own build is removed.
  explicit LuaTree(Makefile makefile = Makefile::Stock);

  const Sandbox& sandbox() const { return sandbox_; }
  /// Gives the line that the statement is now on.
  std::uint64_t plant(const Plant& plant) const;
  /// Throws unless it succeeds.
  std::string git(const std::string& arguments) const;
  /// A shell line that runs `review` in the tree.
  std::string reviewLine(const std::string& flags) const;
  Ended review(const std::string& flags) const;

private:
  Sandbox sandbox_;
};

} // namespace luaadv::tests
