#pragma once

#include "adversary/model/simulate/simulate.hpp"
#include "adversary/present/report.hpp"

namespace luaadv {

Report churnReport(const Rules& rules, double p, const Simulation& simulation);
Report permutationReport(const Rules& rules, const Simulation& simulation);

/// Rehashes by size for each p, beside the paper's points where it has them.
Plot rehashesBySizePlot(const std::vector<std::pair<double, Simulation>>& simulations);
Plot arrayUsePlot(const Simulation& simulation);

} // namespace luaadv
