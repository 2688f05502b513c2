// The functions and loops of a Lua file. They are read from its tokens alone, so that any version's
// syntax will do.
#pragma once

#include "adversary/layers.hpp"
#include "core/case/lexer.hpp"

#include <span>

namespace luaadv::real {

using Tokens = std::span<const Token>;

inline std::int32_t lineOf(const Token& token) {
  return static_cast<std::int32_t>(token.place.line);
}
/// Whether it is one of these keywords or symbols.
bool isSymbol(const Token& token, std::initializer_list<std::string_view> symbols);
bool hasSymbol(Tokens tokens, std::initializer_list<std::string_view> symbols);
/// As in `self.items[i]`. Each string is `""`.
std::string spelled(Tokens tokens);
/// The variable or field that ends the tokens, with all that leads to it.
Tokens variableEnding(Tokens tokens);
/// What follows each use of a variable, such as `self.items`.
std::vector<Tokens> afterEach(std::string_view variable, Tokens tokens);

/// Whether a name among `names` is a variable in `tokens`.
bool usesAnyOf(Tokens names, Tokens tokens);
/// The name of the last function that they call, or nothing.
std::string lastCallIn(Tokens tokens);

/// An assignment to a field, or a call that makes one.
struct FieldStore {
  std::string table;
  std::string key; ///< Empty unless it is in brackets.
  Tokens value;    ///< From its first token on.
};
std::optional<FieldStore> firstStoreIn(Tokens tokens);

class Outline {
public:
  struct Block {
    std::int32_t firstLine = 0;
    std::int32_t lastLine = 0;
    Tokens header; ///< From its keyword to its `do`. Of a function, its name.
    Tokens body;
    bool hasInnerLoop = false;

    bool holds(std::int32_t line) const { return line >= firstLine && line <= lastLine; }
  };

  Outline() = default;
  /// What is no Lua is passed over.
  explicit Outline(std::string_view text);
  /// The blocks point into the tokens.
  Outline(Outline&&) = default;
  Outline& operator=(Outline&&) = default;

  Tokens tokensOn(std::int32_t line) const;
  /// The innermost, or null.
  const Block* functionAt(std::int32_t line) const { return innermost(functions_, line); }
  const Block* loopAt(std::int32_t line) const { return innermost(loops_, line); }
  /// Each comes before those around it.
  const std::vector<Block>& loops() const { return loops_; }
  /// The last line before this one with more than the end of a block. 0 if there is none.
  std::int32_t statementBefore(std::int32_t line) const;

private:
  static const Block* innermost(const std::vector<Block>& blocks, std::int32_t line);
  void findBlocks();

  std::vector<Token> tokens_;
  std::vector<Block> functions_;
  std::vector<Block> loops_;
};

} // namespace luaadv::real
