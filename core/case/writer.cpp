#include "core/case/writer.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace luaadv {
namespace {

constexpr std::size_t kLongestLoopBody = 8;
constexpr std::size_t kFewestTurns = 3;
constexpr std::size_t kCommentWidth = 96;

std::string floatLiteral(double number) {
  if (std::isnan(number)) return "0/0";
  if (std::isinf(number)) return number > 0 ? "1/0" : "-1/0";
  std::array<char, 32> digits{};
  const std::string text(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr);
  return text.find_first_of(".e") == text.npos ? text + ".0" : text;
}

/// Small enough that no step of a loop's arithmetic loses a digit in a double.
bool isFoldable(Value key) {
  constexpr std::int64_t kLargest = kLargestPortableInteger / 8;
  return key.kind == Kind::Integer && key.asInteger() >= -kLargest && key.asInteger() <= kLargest;
}

/// How many times the first `period` operations repeat, each key moving by its own stride.
std::size_t countTurns(std::span<const Operation> rest, std::size_t period) {
  std::size_t at = period;
  for (; at < rest.size(); ++at) {
    const Operation& now = rest[at];
    const Operation& before = rest[at - period];
    if (now.access != before.access || now.value != before.value) break;
    if (now.key != before.key && !(isFoldable(now.key) && isFoldable(before.key))) break;
    if (at >= 2 * period &&
        now.key.bits - before.key.bits != before.key.bits - rest[at - 2 * period].key.bits)
      break;
  }
  return at / period;
}

std::string statementText(const Operation& operation, const std::string& key,
                          const StringPool& strings) {
  if (operation.access == Access::Read) return "_ = t[" + key + "]";
  return "t[" + key + "] = " + luaLiteral(operation.value, strings);
}

std::string loopText(std::span<const Operation> rest, std::size_t period, std::size_t turns,
                     const StringPool& strings) {
  const auto strideOf = [&](std::size_t lane) {
    return static_cast<std::int64_t>(rest[lane + period].key.bits - rest[lane].key.bits);
  };
  if (period == 1 && strideOf(0) != 0)
    return "for i = " + luaLiteral(rest[0].key, strings) + ", " +
           luaLiteral(rest[turns - 1].key, strings) +
           (strideOf(0) == 1 ? "" : ", " + std::to_string(strideOf(0))) + " do " +
           statementText(rest[0], "i", strings) + " end\n";
  std::string text = "for i = 1, " + std::to_string(turns) + " do ";
  for (std::size_t lane = 0; lane < period; ++lane) {
    const std::int64_t stride = strideOf(lane);
    const std::string key =
        stride == 0 ? luaLiteral(rest[lane].key, strings)
                    : luaSum({{stride, "i"}, {rest[lane].key.asInteger() - stride, ""}});
    text += (lane == 0 ? "" : "; ") + statementText(rest[lane], key, strings);
  }
  return text + " end\n";
}

} // namespace

std::string luaString(std::string_view text) {
  std::string literal = "\"";
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte < ' ' || byte > '~') {
      literal += "\\" + std::to_string(1000 + byte).substr(1);
      continue;
    }
    if (c == '"' || c == '\\') literal += '\\';
    literal += c;
  }
  return literal + '"';
}

std::string luaLiteral(Value value, const StringPool& strings) {
  switch (value.kind) {
  case Kind::Boolean: return value.bits != 0 ? "true" : "false";
  case Kind::Integer:
    return value.asInteger() == INT64_MIN ? "-9223372036854775807 - 1"
                                          : std::to_string(value.asInteger());
  case Kind::Float: return floatLiteral(value.asDouble());
  case Kind::String: return luaString(strings.text(value));
  case Kind::Nil: break;
  }
  return "nil";
}

std::string luaComment(std::string_view text) {
  std::string comment;
  while (!text.empty()) {
    std::size_t end = std::min(text.find_first_of("\r\n"), text.size());
    if (end > kCommentWidth) end = std::min(end, text.rfind(' ', kCommentWidth));
    comment += "-- " + std::string(text.substr(0, end)) + "\n";
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return comment;
}

std::string luaSum(const std::vector<Term>& terms) {
  std::string sum;
  for (const Term& term : terms) {
    if (term.factor == 0) continue;
    if (!sum.empty())
      sum += term.factor < 0 ? " - " : " + ";
    else if (term.factor < 0)
      sum += "-";
    const std::string size = std::to_string(std::abs(term.factor));
    if (term.name.empty())
      sum += size;
    else
      sum += size == "1" ? term.name : size + " * " + term.name;
  }
  return sum.empty() ? "0" : sum;
}

std::string writeCase(std::span<const Operation> operations, std::string_view header,
                      const StringPool& strings) {
  std::string text = luaComment(header) + "local t = {}\n";
  while (!operations.empty()) {
    std::size_t period = 1;
    std::size_t turns = 1;
    for (std::size_t tried = 1; tried <= kLongestLoopBody; ++tried) {
      const std::size_t count = countTurns(operations, tried);
      if (count >= kFewestTurns && count * tried > turns * period) {
        period = tried;
        turns = count;
      }
    }
    text +=
        turns > 1
            ? loopText(operations, period, turns, strings)
            : statementText(operations[0], luaLiteral(operations[0].key, strings), strings) + "\n";
    operations = operations.subspan(period * turns);
  }
  return text;
}

} // namespace luaadv
