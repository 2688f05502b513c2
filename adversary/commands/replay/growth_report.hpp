#pragma once

#include "adversary/model/replay/sweep.hpp"
#include "adversary/present/report.hpp"

namespace luaadv::commands {

struct ModelLadder {
  Model model;
  CountLadder ladder;
  bool cutShort = false;
};

/// How a case's cost grows, on one model or several.
Report growthReport(const std::string& subject, const std::vector<ModelLadder>& ladders, Cost cost);

struct ModelSweep {
  Model model;
  Sweep sweep;
};

Report sweepReport(const std::string& subject, const std::vector<ModelSweep>& sweeps, Cost cost);

} // namespace luaadv::commands
