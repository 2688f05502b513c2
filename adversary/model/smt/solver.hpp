#pragma once

#include "adversary/support/budget.hpp"

#include <map>
#include <memory>
#include <vector>

namespace luaadv {

/// SMT-LIB text, built with the helpers below. Z3 is given exactly the text that `--smt2` writes.
using Formula = std::string;

Formula smtNumber(std::int64_t number);
/// `(op a b ...)`. With no arguments, the neutral element of `and`, `or` or `+`.
Formula smt(const std::string& op, const std::vector<Formula>& arguments);

class Script {
public:
  Formula declare(const std::string& name, const char* sort = "Int");
  /// Declares a name for `value`.
  Formula define(const std::string& name, const Formula& value, const char* sort = "Int");
  void require(const Formula& formula) { text_ += "(assert " + formula + ")\n"; }
  void minimize(const Formula& objective) { text_ += "(minimize " + objective + ")\n"; }
  void comment(const std::string& line) { text_ += "; " + line + "\n"; }
  const std::string& text() const { return text_; }

private:
  std::string text_;
};

struct Rational {
  std::int64_t numerator = 0;
  std::int64_t denominator = 1;

  double approximate() const {
    return static_cast<double>(numerator) / static_cast<double>(denominator);
  }
  std::string text() const {
    return std::to_string(numerator) + (denominator == 1 ? "" : "/" + std::to_string(denominator));
  }
  /// `3,742.5` if a few decimals say it exactly, and else the fraction.
  std::string decimalText() const;
  Formula formula() const { return smt("/", {smtNumber(numerator), smtNumber(denominator)}); }
};

enum class Answer : std::uint8_t { Sat, Unsat, Timeout };

/// A query as it was asked, for another solver to check.
struct Query {
  std::string name;
  std::string text;
};

struct Solution {
  Answer answer = Answer::Timeout;
  std::map<std::string, Rational> values; ///< If sat. A truth value is 0 or 1.

  std::int64_t operator[](const std::string& name) const { return values.at(name).numerator; }
};

/// Asks Z3, and keeps each query. Throws std::runtime_error if it reports an error.
class Solver {
public:
  explicit Solver(Budget budget);
  ~Solver();

  Solution solve(const std::string& name, const Script& script,
                 const std::vector<std::string>& wanted = {});
  /// For thousands of tiny queries: they share a context, and are not kept.
  Solution solveSmall(const Script& script, const std::vector<std::string>& wanted = {});
  /// For a script with objectives. The query is not kept.
  Solution optimize(const Script& script, const std::vector<std::string>& wanted);

  const std::vector<Query>& queries() const { return queries_; }

private:
  class Context;
  Solution check(Context& context, const std::string& commands,
                 const std::vector<std::string>& wanted);

  Budget budget_;
  std::unique_ptr<Context> shared_;
  std::vector<Query> queries_;
};

} // namespace luaadv
