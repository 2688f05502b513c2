#include "adversary/real/check/confirm.hpp"

#include "adversary/real/interpreter/identify.hpp"
#include "core/models.hpp"

namespace luaadv::real {

Confirmation confirmOn(const Interpreter& lua, const Program& program, Growth growth,
                       const Game& game) {
  Confirmation result{lua.name(),
                      measure({lua, game.rules}, namedCase("finding", programText(program)))};
  const Measurement& measured = result.measurement;
  if (measured.failure || measured.times.empty()) return result;
  const Growth byTime = measured.by(Source::Time).growth;
  if (growth.isPower() && byTime.isPower()) {
    result.confirmed = true;
    result.evidence = "time grows as " + byTime.text();
  } else if (measured.by(Source::Counts).growth == growth) {
    result.confirmed = true;
    result.evidence = "nodes grow as " + growth.text();
  } else {
    // Time cannot show a logarithm, but the rehashes decide every cost other than probes.
    result.confirmed =
        !growth.isPower() && game.cost != Cost::Probes && measured.matchesModel == true;
    result.evidence =
        result.confirmed ? "every rehash as modelled" : "growth of time: " + byTime.text();
  }
  return result;
}

std::optional<Interpreter> matchingInterpreter(const Rules& rules, const ChildLimits& limits) {
  std::vector<std::string> names;
  for (const Model& model : models())
    if (model.rules == rules)
      names.push_back(model.name.starts_with("lua") ? model.name : "lua" + model.name);
  names.emplace_back("lua");
  for (const std::string& name : names) {
    if (!findOnPath(name)) continue;
    try {
      if (Interpreter lua(name, limits); explains(rules, lua)) return lua;
    } catch (const std::runtime_error&) {
      continue; // The user did not ask for this one, so its faults are no error.
    }
  }
  return std::nullopt;
}

} // namespace luaadv::real
