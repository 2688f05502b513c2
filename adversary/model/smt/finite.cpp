#include "adversary/model/smt/finite.hpp"

namespace luaadv {

Finite FiniteScript::choose(const std::string& name, std::size_t count) {
  Finite choice;
  std::vector<Formula> earlier;
  for (std::size_t value = 0; value < count; ++value) {
    const Formula chosen = script.declare(name + "_" + std::to_string(value), "Bool");
    script.require(smt("not", {smt("and", {chosen, smt("or", earlier)})}));
    choice[static_cast<std::int64_t>(value)] = earlier.emplace_back(chosen);
  }
  script.require(smt("or", earlier));
  return choice;
}

Finite FiniteScript::tabulate(std::span<const Finite> arguments,
                              const std::function<std::optional<std::int64_t>(Row)>& function) {
  std::map<std::int64_t, std::vector<Formula>> rows;
  std::vector<std::int64_t> values(arguments.size());
  std::vector<Formula> conditions(arguments.size());
  const std::function<void(std::size_t)> addRows = [&](std::size_t at) {
    if (at < arguments.size()) {
      for (const auto& choice : arguments[at]) {
        std::tie(values[at], conditions[at]) = choice;
        addRows(at + 1);
      }
    } else if (const auto value = function(values)) {
      rows[*value].push_back(smt("and", conditions));
    } else {
      script.require(smt("not", {smt("and", conditions)}));
    }
  };
  addRows(0);
  Finite result;
  std::vector<Formula> earlier;
  for (const auto& [value, ways] : rows) {
    if (rows.size() == 1) return finiteConstant(value);
    result[value] = name(smt("or", ways));
    for (const Formula& other : earlier)
      script.require(smt("not", {smt("and", {result[value], other})}));
    earlier.push_back(result[value]);
  }
  script.require(smt("or", earlier));
  return result;
}

} // namespace luaadv
