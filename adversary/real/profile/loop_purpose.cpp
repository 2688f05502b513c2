// A loop that searches does nothing with most elements: all its effects stand under a condition. So
// its body is split into the conditions, what they guard, and what is done in every turn.

#include "adversary/real/profile/loop_purpose.hpp"

#include <algorithm>

namespace luaadv::real {
namespace {

bool isLiteral(const Token& token) {
  return token.type == Token::Type::Number || token.type == Token::Type::String ||
         isSymbol(token, {"nil", "true", "false"});
}

/// Whether a statement starts at `token`: nothing joins it to the expression before it.
bool startsStatement(const Token& before, const Token& token) {
  const bool ends = before.type == Token::Type::Name || isLiteral(before) ||
                    isSymbol(before, {")", "]", "}", "...", ";", "end", "break"});
  return ends && (token.type == Token::Type::Name ||
                  isSymbol(token, {"local", "if", "return", "break", "do"}));
}

struct LoopBody {
  std::vector<Tokens> conditions;
  std::vector<Tokens> guarded;
  std::vector<Tokens> always; ///< Statements, but for those that declare a local.
  std::vector<Tokens> locals;
  bool hasElse = false;

  explicit LoopBody(Tokens body) : hasElse(hasSymbol(body, {"else"})) {
    std::size_t start = 0;
    int depth = 0;
    const auto cut = [&](std::size_t end, std::size_t next, std::vector<Tokens>& parts) {
      if (end > start)
        (isSymbol(body[start], {"local"}) ? locals : parts)
            .push_back(body.subspan(start, end - start));
      start = next;
    };
    for (std::size_t at = 0; at < body.size(); ++at) {
      std::vector<Tokens>& statements = depth > 0 ? guarded : always;
      if (isSymbol(body[at], {"then"}))
        cut(at, at + 1, conditions);
      else if (isSymbol(body[at], {"if", "elseif", "else", "end", "do", "function", ";"}))
        cut(at, at + 1, statements);
      else if (at > start && startsStatement(body[at - 1], body[at]))
        cut(at, at, statements);
      depth += isSymbol(body[at], {"if", "do", "function"}) - isSymbol(body[at], {"end"});
    }
    cut(body.size(), body.size(), always);
  }
};

struct Assignment {
  Tokens targets;
  Tokens values;

  explicit Assignment(Tokens statement) {
    const auto sign =
        std::ranges::find_if(statement, [](const Token& token) { return isSymbol(token, {"="}); });
    if (sign == statement.end()) return;
    targets = {statement.begin(), sign};
    values = {sign + 1, statement.end()};
  }
  bool isToVariables() const { return !targets.empty() && !hasSymbol(targets, {"[", "."}); }
  /// As `sum = sum + x` does.
  bool accumulates() const { return isToVariables() && usesAnyOf(targets.first(1), values); }
};

/// `a == b`, where neither is a constant.
bool comparesTwoValues(Tokens condition, std::string_view comparison) {
  for (std::size_t at = 1; at + 1 < condition.size(); ++at)
    if (isSymbol(condition[at], {comparison}) && !isLiteral(condition[at - 1]) &&
        !isLiteral(condition[at + 1]))
      return true;
  return false;
}

bool keepsTheBest(const LoopBody& body) {
  return std::ranges::any_of(body.guarded, [&](Tokens statement) {
    const Assignment assignment(statement);
    if (!assignment.isToVariables() || assignment.accumulates()) return false;
    return std::ranges::any_of(body.conditions, [&](Tokens condition) {
      return hasSymbol(condition, {"<", ">", "<=", ">=", "("}) &&
             usesAnyOf(assignment.targets, condition);
    });
  });
}

LoopPurpose purposeOfConditions(const LoopBody& body) {
  if (keepsTheBest(body)) return LoopPurpose::Extreme;
  const bool leaves = std::ranges::any_of(
      body.guarded, [](Tokens statement) { return isSymbol(statement[0], {"return", "break"}); });
  const bool matches = std::ranges::any_of(
      body.conditions, [](Tokens condition) { return comparesTwoValues(condition, "=="); });
  if (leaves || (matches && !body.hasElse)) return LoopPurpose::Search;
  const bool counts =
      !body.guarded.empty() && std::ranges::all_of(body.guarded, [](Tokens statement) {
        return Assignment(statement).accumulates();
      });
  return counts ? LoopPurpose::Total : LoopPurpose::Work;
}

LoopPurpose purposeOfStatement(Tokens statement, const LoopBody& body, const Outline::Block& loop) {
  if (const Assignment assignment(statement); assignment.accumulates()) {
    if (hasSymbol(assignment.values, {".."})) return LoopPurpose::Work;
    const bool picks = std::ranges::any_of(assignment.values, [](const Token& token) {
      return token.text == "max" || token.text == "min";
    });
    return picks ? LoopPurpose::Extreme : LoopPurpose::Total;
  }
  const auto store = firstStoreIn(statement);
  if (!store || !body.conditions.empty() || !body.locals.empty()) return LoopPurpose::Work;
  // `table.insert(copy, value)`
  if (store->value.empty())
    return std::ranges::count(statement, "(", &Token::text) == 1 &&
                   !hasSymbol(statement, {"{", ".."})
               ? LoopPurpose::Copy
               : LoopPurpose::Work;
  if (store->key.empty() || variableEnding(store->value).size() != store->value.size())
    return LoopPurpose::Work;
  // A fill stores the same value again and again.
  if (store->value.size() == 1 && !hasSymbol(loop.header, {"in"})) return LoopPurpose::Work;
  return spelled(store->value).starts_with(store->table + "[") ? LoopPurpose::Shift
                                                               : LoopPurpose::Copy;
}

LoopPurpose purposeOfBody(const Outline::Block& loop) {
  if (loop.hasInnerLoop) return LoopPurpose::Work;
  LoopBody body(loop.body);
  // A loop that is not a `for` steps its own index.
  const bool stepsByHand = !isSymbol(loop.header[0], {"for"});
  if (stepsByHand)
    std::erase_if(body.always, [](Tokens statement) {
      const Assignment step(statement);
      return step.accumulates() && step.values.size() == 3 && step.values[2].text == "1";
    });
  if (body.always.size() > 1) return LoopPurpose::Work;
  if (body.always.size() == 1) {
    const LoopPurpose purpose = purposeOfStatement(body.always[0], body, loop);
    // A running sum beside a test, as in a weighted choice.
    return purpose == LoopPurpose::Total && !body.conditions.empty() ? purposeOfConditions(body)
                                                                     : purpose;
  }
  if (stepsByHand && body.conditions.empty() && hasSymbol(loop.header, {"["}))
    return LoopPurpose::Search;
  return purposeOfConditions(body);
}

} // namespace

LoopPurpose purposeOf(const Outline::Block& loop) {
  const LoopPurpose purpose = purposeOfBody(loop);
  if (purpose != LoopPurpose::Search) return purpose;
  // A `while` with no body but its step has its test in its header.
  const Tokens test = hasSymbol(loop.body, {"if"}) ? loop.body : loop.header;
  const bool inserts =
      hasSymbol(test, {"return", "break"}) && std::ranges::count(test, "insert", &Token::text) > 0;
  return !hasSymbol(test, {"==", "~="}) && (inserts || hasSymbol(test, {"<", ">", "<=", ">="}))
             ? LoopPurpose::OrderedSearch
             : purpose;
}

GuardedParts guardedPartsOf(const Outline::Block& loop) {
  const LoopBody body(loop.body);
  // Any other iterator may be a Lua function, which is called in each turn.
  GuardedParts parts{.hasAllCalls = !hasSymbol(loop.header, {"in"}) ||
                                    lastCallIn(loop.header).ends_with("pairs")};
  for (const Tokens statement : body.guarded) parts.lines.push_back(lineOf(statement[0]));
  for (const auto* unguarded : {&body.conditions, &body.always, &body.locals})
    for (const Tokens tokens : *unguarded) {
      std::erase(parts.lines, lineOf(tokens.back()));
      parts.hasAllCalls = parts.hasAllCalls && lastCallIn(tokens).empty();
    }
  return parts;
}

bool computes(const Outline::Block& loop) {
  return hasSymbol(loop.body, {"*", "/", "//", "%", "^"});
}

} // namespace luaadv::real
