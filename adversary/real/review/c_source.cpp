// A function is a brace at the top level that follows a list in brackets. No macro is expanded, so
// the branches of an `#if` can leave braces unmatched; one in the first column always ends it.

#include "adversary/real/review/c_source.hpp"

#include "adversary/support/format.hpp"

#include <algorithm>
#include <array>

namespace luaadv::real {
namespace {

bool isWordLetter(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_';
}

struct StrippedLine {
  std::string code;
  std::string shape; ///< The same without what is in quotes.
};

/// `inComment` carries over from line to line.
StrippedLine stripped(std::string_view line, bool& inComment) {
  StrippedLine result;
  char quote = 0;
  const auto put = [&](char letter) {
    if (quote == 0 && letter == ' ' && (result.code.empty() || result.code.back() == ' ')) return;
    result.code += letter;
    if (quote == 0) result.shape += letter;
  };
  for (std::size_t at = 0; at < line.size(); ++at) {
    const std::string_view rest = line.substr(at);
    if (quote != 0) {
      put(rest[0]);
      if (rest[0] == '\\' && rest.size() > 1) put(line[++at]);
      if (rest[0] == quote) quote = 0;
    } else if (rest.starts_with(inComment ? "*/" : "/*")) {
      inComment = !inComment;
      ++at;
      put(' ');
    } else if (!inComment && rest.starts_with("//")) {
      break;
    } else if (!inComment) {
      put(std::isspace(static_cast<unsigned char>(rest[0])) != 0 ? ' ' : rest[0]);
      if (rest[0] == '"' || rest[0] == '\'') quote = rest[0];
    }
  }
  if (result.code.ends_with(' ')) result.code.pop_back();
  return result;
}

bool isInCapitals(std::string_view name) {
  return std::ranges::none_of(name, [](char letter) { return letter >= 'a' && letter <= 'z'; });
}

/// The name before the first list that has a plain one. If only macros have lists, as in
/// `DEFINE(insert) {`, it is the first one's argument. Empty if `head` starts no function.
std::string functionIn(std::string_view head) {
  std::string fromMacro;
  int depth = 0;
  for (std::size_t at = 0; at < head.size(); ++at) {
    if (head[at] == ')') --depth;
    if (head[at] == '=' && depth == 0 && head.find("operator") == head.npos) return {};
    if (head[at] != '(' || depth++ > 0) continue;
    const auto before = identifiersIn(head.substr(0, at));
    const auto after = identifiersIn(head.substr(at));
    if (before.empty() || before.back() == "__attribute__") continue;
    if (!isInCapitals(before.back())) return std::string(before.back());
    if (fromMacro.empty()) fromMacro = after.empty() ? before.back() : after[0];
  }
  return fromMacro;
}

class FunctionTracker {
public:
  explicit FunctionTracker(std::vector<CLine>& lines) : lines_(lines) {}

  /// Of the last line.
  void read(std::string_view shape, bool closesAtMargin) {
    if (closesAtMargin) depth_ = std::min(depth_, 1);
    if (depth_ > 0) lines_.back().function = name_;
    for (const char letter : shape)
      if (depth_ > 0)
        depth_ += letter == '{' ? 1 : letter == '}' ? -1 : 0;
      else if (letter == '{' || letter == '}' || letter == ';')
        endHead(letter);
      else if (letter != ' ' || !head_.empty())
        extendHead(letter);
    if (!head_.empty()) head_ += ' ';
  }

private:
  void extendHead(char letter) {
    if (head_.empty()) headLine_ = lines_.size() - 1;
    head_ += letter;
  }

  void endHead(char letter) {
    name_ = letter == '{' ? functionIn(head_) : "";
    head_.clear();
    if (name_.empty()) return;
    depth_ = 1;
    for (std::size_t at = headLine_; at < lines_.size(); ++at) lines_[at].function = name_;
  }

  std::vector<CLine>& lines_;
  std::string head_; ///< What has come at the top level since the last declaration.
  std::size_t headLine_ = 0;
  std::string name_;
  int depth_ = 0;
};

} // namespace

std::vector<std::string_view> identifiersIn(std::string_view code) {
  std::vector<std::string_view> names;
  for (auto from = code.begin();
       (from = std::find_if(from, code.end(), isWordLetter)) != code.end();) {
    const auto end = std::find_if_not(from, code.end(), isWordLetter);
    names.emplace_back(from, end);
    from = end;
  }
  return names;
}

std::vector<CLine> scanC(std::string_view text) {
  std::vector<CLine> lines;
  FunctionTracker functions(lines);
  bool inComment = false;
  bool continued = false; // The line before was a directive that goes on.
  for (const std::string& raw : splitText(text, '\n')) {
    const bool closesAtMargin = !inComment && raw.starts_with('}');
    const auto [code, shape] = stripped(raw, inComment);
    std::string macro = continued ? lines.back().macro : "";
    const bool directive = continued || code.starts_with('#');
    const auto words = identifiersIn(code);
    if (directive && !continued && words.size() > 1 && words[0] == "define") macro = words[1];
    constexpr std::array kConditions = {"if", "ifdef", "ifndef", "elif", "else", "endif"};
    const bool isCondition =
        continued ? lines.back().isCondition
                  : directive && !words.empty() && std::ranges::count(kConditions, words[0]) > 0;
    continued = directive && (code.ends_with('\\') || inComment);
    lines.push_back({code, {}, macro, isCondition});
    functions.read(directive ? "" : shape, closesAtMargin && !directive);
  }
  return lines;
}

} // namespace luaadv::real
