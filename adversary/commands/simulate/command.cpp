#include "adversary/cli/settings.hpp"
#include "adversary/commands/simulate/report.hpp"

namespace luaadv {

Report runSimulate(const Arguments& arguments) {
  arguments.exclude(Flag::Permutation, {Flag::P, Flag::Ops});
  const Rules rules = chosenRules(arguments);
  const Budget budget = chosenBudget(arguments);
  const std::uint64_t runs = arguments.count(Flag::Runs);
  const double p = arguments.number(Flag::P);
  const bool permutations = arguments.has(Flag::Permutation);
  const Simulation simulation =
      permutations
          ? simulatePermutations(
                rules, static_cast<std::uint32_t>(arguments.count(Flag::Permutation)), runs, budget)
          : simulateChurn(rules, p, arguments.count(Flag::Ops), runs, budget);
  if (simulation.runs == 0) throw InputError("no run finished within --time");
  return permutations ? permutationReport(rules, simulation) : churnReport(rules, p, simulation);
}

} // namespace luaadv
