// Slips that a machine makes in the table code of a Lua tree, so that nobody chooses them.
#pragma once

#include "adversary/real/build/snapshot.hpp"
#include "tests/support/environment.hpp"

#include <array>
#include <vector>

namespace luaadv::tests {

enum class Slip : std::uint8_t { Relation, Constant, Statement, Type };
inline constexpr std::array<std::string_view, 4> kSlipNames = {
    "a relation", "a constant by one", "a dropped statement", "a narrower type"};

struct Mutation {
  std::string file;
  std::size_t line = 0; ///< From 1.
  Slip slip = Slip::Relation;
  std::string before; ///< The line without its comments.
  std::string after;

  /// The text of its file, with the slip.
  std::string appliedTo(const std::string& text) const;
};

/// Each way to make `slip` in one line of code.
std::vector<std::string> slipsIn(const std::string& code, Slip slip);

/// One for each line of the table code that has room for one, in an order that the seed gives.
/// That code is the files of tables and of their library, and in the interpreter, the C API and the
/// collector each function, macro or case of a switch that names a table.
std::vector<Mutation> mutationsOf(const Snapshot& tree, std::uint64_t seed);

} // namespace luaadv::tests
