// The plots that simulate and paper share.
#pragma once

#include "adversary/model/simulate/simulate.hpp"
#include "adversary/present/document.hpp"

namespace luaadv::present {

/// The paper's mean rehashes for each size of the hash part, if it has a curve for `p`.
std::vector<double> publishedFor(double p);

Series timelineSeries(std::string name, const Simulation& simulation,
                      double Simulation::Checkpoint::* field);

/// Rehashes by size for each p, beside the paper's points where it has them.
Plot rehashesBySizePlot(const std::vector<std::pair<double, Simulation>>& simulations);
Plot arrayUsePlot(const Simulation& simulation);

} // namespace luaadv::present
