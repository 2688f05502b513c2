// A formula for Z3 is built as SMT-LIB text, so that the same text can be saved for another solver.
#pragma once

#include "adversary/model/smt/terms.hpp"

#include <map>

namespace luaadv::model {

/// Variables, and conditions on them. Z3 is given exactly the conditions that `text()` has.
class Script {
public:
  struct Variable {
    std::string name;
    SmtSort sort = SmtSort::Bool;
  };

  /// A new variable. A name that is taken gets a number.
  template <class Kind>
  Kind declare(const std::string& name) {
    return Kind::written(addVariable(name, Kind::kSort));
  }

  /// A name for `value`, so that its text stands once. It restricts nothing.
  template <class Kind>
  Kind define(const std::string& name, const Kind& value) {
    if (value.isAtom()) return value;
    const Kind variable = declare<Kind>(name);
    conditions_ += "(assert (= " + variable.text() + " " + value.text() + "))\n";
    return variable;
  }

  /// `count` conditions of which exactly one holds.
  std::vector<Bool> choice(const std::string& name, std::size_t count);

  void require(const Bool& condition);
  void comment(const std::string& line) { conditions_ += "; " + line + "\n"; }

  const std::vector<Variable>& variables() const { return variables_; }
  const std::string& conditions() const { return conditions_; }
  /// The declarations and the conditions, in SMT-LIB.
  std::string text() const;

private:
  std::string addVariable(std::string name, SmtSort sort);

  std::vector<Variable> variables_;
  std::map<std::string, unsigned> uses_;
  std::string conditions_;
};

} // namespace luaadv::model
