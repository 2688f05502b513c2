// All calls of Z3.
#pragma once

#include "adversary/model/smt/rational.hpp"
#include "adversary/model/smt/script.hpp"
#include "adversary/support/budget.hpp"

#include <memory>
#include <span>

namespace luaadv::model {

/// Thrown when the budget ends before Z3 has an answer, so that no caller can take it for one.
struct OutOfTime {};

/// The values that Z3 found for a script's variables.
class Solution {
public:
  explicit Solution(std::map<std::string, Rational> values) : values_(std::move(values)) {}

  /// Each of these takes a variable or a constant.
  bool operator[](const Bool& term) const { return wholeOf(term) != 0; }
  std::int64_t operator[](const Int& term) const { return wholeOf(term); }
  Rational operator[](const Real& term) const;
  /// Which condition of a `Script::choice` holds.
  std::size_t chosen(const std::vector<Bool>& options) const;

private:
  template <class Kind>
  std::int64_t wholeOf(const Kind& term) const {
    return term.value() ? *term.value() : values_.at(term.text()).whole();
  }

  std::map<std::string, Rational> values_;
};

/// One or more searches for a counterexample, as a file for another solver to check.
struct Query {
  std::string name;
  std::string text;

  /// `claim` says what it means that none of them has a solution.
  Query(std::string fileName, const std::string& claim);
  void add(const Script& script);
};

/// Asks Z3, from one thread. Every call may throw OutOfTime, and std::runtime_error if Z3 fails.
class Solver {
public:
  explicit Solver(Budget budget);
  ~Solver();

  const Budget& budget() const;
  /// None if there is no solution.
  std::optional<Solution> solve(const Script& script);
  /// For one hard question. Z3 simplifies it as a whole first, which takes some milliseconds.
  std::optional<Solution> solveHard(const Script& script);
  bool satisfiable(const Script& script);
  /// Checks a step of a proof and adds it to `query`. Throws std::logic_error if it has a solution.
  void refute(const Script& counterexample, Query& query);
  /// A solution with the least value of the first objective, among those of the second, and so on.
  std::optional<Solution> minimize(const Script& script, std::span<const Real> objectives);

  /// For many questions about one script, which may grow between them. Z3 keeps what it learns.
  /// It keeps references to both arguments.
  class Session {
  public:
    Session(Solver& solver, const Script& script);
    ~Session();
    Session(const Session&) = delete;
    Session& operator=(const Session&) = delete;

    /// `also` holds for this question only.
    std::optional<Solution> solve(const Bool& also = true) { return attempt(also, 0); }
    /// The same with a limit of `effort` of Z3's own steps, so finding no solution proves nothing.
    /// A million steps take some 25 ms, and the outcome does not depend on the machine. 0 is no
    /// limit.
    std::optional<Solution> attempt(const Bool& also, unsigned effort);

  private:
    struct State;
    std::unique_ptr<State> state_;
  };

private:
  class Context;
  std::unique_ptr<Context> context_;
};

} // namespace luaadv::model
