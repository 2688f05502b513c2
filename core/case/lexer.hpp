#pragma once

#include "core/case/case.hpp"

namespace luaadv {

struct Token {
  enum class Type : std::uint8_t { End, Name, Number, String, Symbol }; ///< Keywords are symbols.
  Type type = Type::End;
  std::string text; ///< Of a string, its contents.
  Value number;
  Place place;
};

/// Splits decoded text into Lua's tokens, one at a time. Throws CaseError.
class Lexer {
public:
  Lexer(std::string_view source, std::string file);
  Token next();
  Constructs& constructs() { return constructs_; }

private:
  char peek(std::size_t ahead = 0) const {
    return at_ + ahead < source_.size() ? source_[at_ + ahead] : '\0';
  }
  bool atEnd() const { return at_ >= source_.size(); }
  char take();
  [[noreturn]] void fail(Place place, const std::string& cause) const;
  void skipLine();
  void skipBlanks();
  std::optional<std::string> longBracket();
  std::string numeral();
  std::string quoted();
  void escape(std::string& text);
  std::uint32_t digits(int base, std::size_t least, std::size_t most, std::uint32_t largest);

  std::string_view source_;
  std::string file_;
  std::size_t at_ = 0;
  Place place_;
  Constructs constructs_;
};

} // namespace luaadv
