#include "adversary/real/profile/outline.hpp"

#include "core/error.hpp"

#include <algorithm>

namespace luaadv::real {
namespace {

bool isName(const Token& token) { return token.type == Token::Type::Name; }

std::vector<Token> tokensIn(std::string_view source) {
  // The lexer moves past all else that it refuses, such as LuaJIT's `1ULL`.
  std::string text(source);
  std::ranges::replace_if(
      text, [](char byte) { return byte > '~' || (byte < ' ' && byte != '\n'); }, ' ');
  constexpr int kMostErrors = 10000; // Each costs an exception.
  Lexer lexer(text, "");
  std::vector<Token> tokens;
  for (int errors = 0; errors < kMostErrors;) try {
      Token token = lexer.next();
      if (token.type == Token::Type::End) break;
      tokens.push_back(std::move(token));
    } catch (const InputError& error) {
      if (std::string_view(error.what()).find("unfinished long") != std::string_view::npos) break;
      ++errors;
    }
  return tokens;
}

/// The index of the bracket that the last token closes, or else 0.
std::size_t openingOf(Tokens tokens) {
  int depth = 0;
  for (std::size_t at = tokens.size(); at-- > 0;) {
    depth += isSymbol(tokens[at], {"]"}) - isSymbol(tokens[at], {"["});
    if (depth == 0) return at;
  }
  return 0;
}

/// From after `function`, or from before it in `name = function`.
Tokens nameOfFunction(Tokens tokens, std::size_t keyword) {
  std::size_t end = keyword + 1;
  while (end < tokens.size() && (isName(tokens[end]) || isSymbol(tokens[end], {".", ":"}))) ++end;
  if (end == keyword + 1 && keyword > 0 && isSymbol(tokens[keyword - 1], {"="}))
    return variableEnding(tokens.first(keyword - 1));
  return tokens.subspan(keyword + 1, end - keyword - 1);
}

} // namespace

bool isSymbol(const Token& token, std::initializer_list<std::string_view> symbols) {
  return token.type == Token::Type::Symbol && std::ranges::count(symbols, token.text) > 0;
}

bool hasSymbol(Tokens tokens, std::initializer_list<std::string_view> symbols) {
  return std::ranges::any_of(tokens, [&](const Token& token) { return isSymbol(token, symbols); });
}

std::string spelled(Tokens tokens) {
  std::string text;
  for (const Token& token : tokens) text += token.type == Token::Type::String ? "\"\"" : token.text;
  return text;
}

Tokens variableEnding(Tokens tokens) {
  for (std::size_t start = tokens.size(); start > 0;) {
    if (isSymbol(tokens[start - 1], {"]"}))
      start = openingOf(tokens.first(start));
    else if (!isName(tokens[start - 1]))
      break;
    else if (start >= 2 && isSymbol(tokens[start - 2], {"."}))
      start -= 2;
    else
      return tokens.subspan(start - 1);
  }
  return {};
}

std::vector<Tokens> afterEach(std::string_view variable, Tokens tokens) {
  std::vector<Tokens> found;
  for (std::size_t start = 0; start < tokens.size(); ++start) {
    if (!isName(tokens[start]) || (start > 0 && isSymbol(tokens[start - 1], {".", ":"}))) continue;
    std::string_view left = variable;
    std::size_t end = start;
    for (; !left.empty() && end < tokens.size() && left.starts_with(tokens[end].text); ++end)
      left.remove_prefix(tokens[end].text.size());
    if (left.empty() && end > start) found.push_back(tokens.subspan(end));
  }
  return found;
}

bool usesAnyOf(Tokens names, Tokens tokens) {
  return std::ranges::any_of(names, [&](const Token& name) {
    return isName(name) && !afterEach(name.text, tokens).empty();
  });
}

std::string lastCallIn(Tokens tokens) {
  for (std::size_t at = tokens.size(); at-- > 1;)
    if (isSymbol(tokens[at], {"("}) && isName(tokens[at - 1]))
      return spelled(variableEnding(tokens.first(at)));
  return "";
}

std::optional<FieldStore> firstStoreIn(Tokens tokens) {
  for (std::size_t at = 1; at < tokens.size(); ++at) {
    const std::string& before = tokens[at - 1].text;
    if (isSymbol(tokens[at], {"("}) && (before.ends_with("insert") || before == "rawset")) {
      const Tokens rest = tokens.subspan(at + 1);
      const auto comma = std::ranges::find(rest, ",", &Token::text);
      if (comma != rest.end()) return FieldStore{spelled(variableEnding({rest.begin(), comma}))};
    }
    if (!isSymbol(tokens[at], {"="})) continue;
    const Tokens target = variableEnding(tokens.first(at));
    if (target.size() <= 1) continue;
    if (isName(target.back()))
      return FieldStore{spelled(target.first(target.size() - 2)), "", tokens.subspan(at + 1)};
    const std::size_t bracket = openingOf(target);
    return FieldStore{spelled(target.first(bracket)), spelled(target.subspan(bracket)),
                      tokens.subspan(at + 1)};
  }
  return std::nullopt;
}

Outline::Outline(std::string_view text) : tokens_(tokensIn(text)) { findBlocks(); }

void Outline::findBlocks() {
  struct Open {
    std::size_t keyword = 0;
    std::size_t body = 0; ///< 0 while a loop waits for its `do`.
    std::size_t loopsBefore = 0;
  };
  const Tokens all = tokens_;
  std::vector<Open> open;
  for (std::size_t at = 0; at < all.size(); ++at) {
    if (isSymbol(all[at], {"do"}) && !open.empty() && open.back().body == 0)
      open.back().body = at + 1;
    else if (isSymbol(all[at], {"for", "while"}))
      open.push_back({at, 0, loops_.size()});
    else if (isSymbol(all[at], {"do", "if", "function", "repeat"}))
      open.push_back({at, at + 1, loops_.size()});
    if (!isSymbol(all[at], {"end", "until"}) || open.empty()) continue;
    const auto [keyword, body, loopsBefore] = open.back();
    open.pop_back();
    if (body == 0) continue;
    Block block{lineOf(all[keyword]), lineOf(all[at]), all.subspan(keyword, body - keyword),
                all.subspan(body, at - body), loops_.size() > loopsBefore};
    if (isSymbol(all[keyword], {"for", "while", "repeat"})) loops_.push_back(block);
    if (!isSymbol(all[keyword], {"function"})) continue;
    block.header = nameOfFunction(all, keyword);
    functions_.push_back(block);
  }
}

const Outline::Block* Outline::innermost(const std::vector<Block>& blocks, std::int32_t line) {
  // They are in the order of their ends.
  const auto found =
      std::find_if(std::ranges::lower_bound(blocks, line, {}, &Block::lastLine), blocks.end(),
                   [&](const Block& block) { return block.holds(line); });
  return found == blocks.end() ? nullptr : &*found;
}

Tokens Outline::tokensOn(std::int32_t line) const {
  return std::ranges::equal_range(tokens_, line, {}, lineOf);
}

std::int32_t Outline::statementBefore(std::int32_t line) const {
  for (auto at = std::ranges::lower_bound(tokens_, line, {}, lineOf); at != tokens_.begin();)
    if (!isSymbol(*--at, {"end", "else", ";"})) return lineOf(*at);
  return 0;
}

} // namespace luaadv::real
