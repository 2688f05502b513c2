// A case is a Lua file in the small subset that the reference table can run: one table, numeric
// `for` and arithmetic. This is its parsed form. docs/cases.md has the language.
#pragma once

#include "core/case/numbers.hpp"
#include "core/error.hpp"

#include <filesystem>
#include <vector>

namespace luaadv {

inline constexpr unsigned kMaxNesting = 200;
inline constexpr std::size_t kMaxStringBytes = std::size_t{1} << 20;

struct Place {
  std::uint32_t line = 1;
  std::uint32_t column = 1;
};

/// `file:line:column: cause`
class CaseError : public InputError {
public:
  CaseError(const std::string& file, Place place, const std::string& cause)
      : InputError(file + ":" + std::to_string(place.line) + ":" + std::to_string(place.column) +
                   ": " + cause) {}
};

struct Expression {
  enum class Form : std::uint8_t {
    Constant, ///< `first` indexes Case::constants.
    Variable, ///< `first` is its number.
    Size,     ///< The command-line argument, or else expression `first`.
    Read,     ///< The table at expression `first`.
    Negate,
    Binary,
  };
  Form form = Form::Constant;
  Operator op = Operator::Add;
  std::uint16_t depth = 1;
  std::uint32_t first = 0;
  std::uint32_t second = 0;
  Place place;
};

struct Statement {
  enum class Form : std::uint8_t {
    Assign, ///< Variable `target` = `value`.
    Store,  ///< The table at expression `target` = `value`.
    Loop,   ///< Variable `target` runs from `value`; the body ends before statement `end`.
  };
  Form form = Form::Assign;
  std::uint32_t target = 0;
  std::uint32_t value = 0;
  std::uint32_t limit = 0;
  std::uint32_t step = 0;
  std::uint32_t end = 0;
  Place place;
};

/// Syntax that some version of Lua refuses, or reads in another way.
enum class Construct : std::uint8_t {
  ByteEscape,
  UnicodeEscape,
  SurrogateEscape,
  WideEscape,
  AssignedCounter,
  GotoAsName
};

/// Where a case first uses each construct, in source order.
using Constructs = std::vector<std::pair<Construct, Place>>;
void noteConstruct(Constructs& constructs, Construct construct, Place place);

/// A parsed case. Statements are in source order, and all refer to expressions by index.
struct Case {
  std::string file;
  std::vector<Statement> statements;
  std::vector<Expression> expressions;
  std::vector<Value> constants; ///< The bits of a string index `strings`.
  std::vector<std::string> strings;
  std::vector<bool> changesInLoop; ///< One for each variable.
  bool hasSize = false;            ///< It reads `tonumber((...))`.
  Constructs constructs;
  /// The numerals that wrap around when read as integers: the index of each in `constants`, and its
  /// value as a double.
  std::vector<std::pair<std::uint32_t, double>> wrappedConstants;
};

/// The text may be good Lua, but it is not a case.
class UnsupportedLua : public CaseError {
public:
  using CaseError::CaseError;
};

/// Parses text saved in any usual way. Throws CaseError; `file` is the name for its message.
Case parseCase(std::string source, std::string file = "case");
Case readCase(const std::filesystem::path& path);

} // namespace luaadv
