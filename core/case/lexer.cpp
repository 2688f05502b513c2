#include "core/case/lexer.hpp"

#include "core/case/text.hpp"

#include <algorithm>
#include <array>
#include <charconv>

namespace luaadv {
namespace {

constexpr std::array<std::string_view, 21> kKeywords = {
    "and",   "break", "do",  "else", "elseif", "end",    "false", "for",  "function", "if",   "in",
    "local", "nil",   "not", "or",   "repeat", "return", "then",  "true", "until",    "while"};
constexpr std::array<std::string_view, 9> kLongSymbols = {"...", "..", "//", "<<", ">>",
                                                          "==",  "~=", "<=", ">="};

bool isDigit(char c) { return c >= '0' && c <= '9'; }
bool isNamePart(char c) {
  return isDigit(c) || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}
bool isBlank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

} // namespace

void noteConstruct(Constructs& constructs, Construct construct, Place place) {
  if (std::ranges::count(constructs, construct, &Constructs::value_type::first) == 0)
    constructs.emplace_back(construct, place);
}

Lexer::Lexer(std::string_view source, std::string file) : source_(source), file_(std::move(file)) {
  if (peek() == '#') skipLine();
}

char Lexer::take() {
  const char c = source_[at_++];
  place_ = c == '\n' ? Place{place_.line + 1, 1} : Place{place_.line, place_.column + 1};
  return c;
}

void Lexer::fail(Place place, const std::string& cause) const {
  throw CaseError(file_, place, cause);
}

void Lexer::skipLine() {
  while (!atEnd() && peek() != '\n') take();
}

void Lexer::skipBlanks() {
  while (isBlank(peek()) || (peek() == '-' && peek(1) == '-')) {
    if (take() != '-') continue;
    take();
    if (!longBracket()) skipLine();
  }
}

std::optional<std::string> Lexer::longBracket() {
  if (peek() != '[') return std::nullopt;
  std::size_t level = 0;
  while (peek(level + 1) == '=') ++level;
  if (peek(level + 1) != '[') return std::nullopt;
  const std::string closing = "]" + std::string(level, '=') + "]";
  const std::size_t begin = at_ + closing.size() + (peek(closing.size()) == '\n' ? 1 : 0);
  const std::size_t end = source_.find(closing, begin);
  if (end == source_.npos) fail(place_, "unfinished long string or comment");
  while (at_ < end + closing.size()) take();
  return std::string(source_.substr(begin, end - begin));
}

std::string Lexer::numeral() {
  const std::string_view exponent = peek(1) == 'x' || peek(1) == 'X' ? "pP" : "eE";
  std::string text(1, take());
  while (isNamePart(peek()) || peek() == '.' ||
         ((peek() == '+' || peek() == '-') && exponent.find(text.back()) != exponent.npos))
    text += take();
  return text;
}

std::uint32_t Lexer::digits(int base, std::size_t least, std::size_t most, std::uint32_t largest) {
  const std::string_view rest = source_.substr(at_, most);
  std::uint32_t number = 0;
  const auto parsed = std::from_chars(rest.data(), rest.data() + rest.size(), number, base);
  const auto length = static_cast<std::size_t>(parsed.ptr - rest.data());
  if (parsed.ec != std::errc{} || length < least || number > largest)
    fail(place_, "invalid escape in a string");
  for (std::size_t taken = 0; taken < length; ++taken) take();
  return number;
}

void Lexer::escape(std::string& text) {
  constexpr std::string_view kWritten = "abfnrtv\\\"'\n";
  constexpr std::string_view kMeant = "\a\b\f\n\r\t\v\\\"'\n";
  if (isDigit(peek())) {
    text += static_cast<char>(digits(10, 1, 3, 255));
    return;
  }
  const Place place = place_;
  const char letter = atEnd() ? '\0' : take();
  if (letter == 'x' || letter == 'z') noteConstruct(constructs_, Construct::ByteEscape, place);
  if (const auto simple = kWritten.find(letter); simple != kWritten.npos) {
    text += kMeant[simple];
  } else if (letter == 'x') {
    text += static_cast<char>(digits(16, 2, 2, 255));
  } else if (letter == 'z') {
    while (isBlank(peek())) take();
  } else if (letter == 'u' && peek() == '{') {
    take();
    const std::uint32_t codePoint = digits(16, 1, 32, 0x7FFFFFFF);
    Construct construct = codePoint > 0x10FFFF ? Construct::WideEscape : Construct::UnicodeEscape;
    if (codePoint >= 0xD800 && codePoint < 0xE000) construct = Construct::SurrogateEscape;
    noteConstruct(constructs_, construct, place);
    appendUtf8(text, codePoint);
    if (atEnd() || take() != '}') fail(place, "invalid escape in a string");
  } else {
    fail(place, "invalid escape in a string");
  }
}

std::string Lexer::quoted() {
  const Place start = place_;
  const char quote = take();
  std::string text;
  while (!atEnd() && peek() != '\n') {
    const char c = take();
    if (c == quote) return text;
    if (c == '\\')
      escape(text);
    else
      text += c;
  }
  fail(start, "unfinished string");
}

Token Lexer::next() {
  skipBlanks();
  Token token;
  token.place = place_;
  if (atEnd()) return token;
  const char first = peek();
  if (isDigit(first) || (first == '.' && isDigit(peek(1)))) {
    token.type = Token::Type::Number;
    token.text = numeral();
    const auto number = parseNumber(token.text);
    if (!number) fail(token.place, "malformed number '" + token.text.substr(0, 40) + "'");
    token.number = *number;
  } else if (isNamePart(first)) {
    while (isNamePart(peek())) token.text += take();
    if (token.text == "goto") noteConstruct(constructs_, Construct::GotoAsName, token.place);
    token.type = std::ranges::binary_search(kKeywords, std::string_view(token.text))
                     ? Token::Type::Symbol
                     : Token::Type::Name;
  } else if (auto text = first == '"' || first == '\'' ? quoted() : longBracket()) {
    token.type = Token::Type::String;
    token.text = std::move(*text);
  } else {
    if (first < ' ' || first > '~')
      fail(token.place, "found byte " + std::to_string(static_cast<unsigned char>(first)) +
                            " outside a string or comment; is this Lua source text?");
    const auto* symbol = std::ranges::find_if(kLongSymbols, [&](std::string_view candidate) {
      return source_.substr(at_).starts_with(candidate);
    });
    token.type = Token::Type::Symbol;
    for (std::size_t left = symbol == kLongSymbols.end() ? 1 : symbol->size(); left > 0; --left)
      token.text += take();
  }
  if (token.text.size() > kMaxStringBytes)
    fail(token.place, "past the string length limit of 1 MiB");
  return token;
}

} // namespace luaadv
