#pragma once

#include "adversary/layers.hpp"
#include "core/rules.hpp"

#include <string>
#include <vector>

namespace luaadv::model {

/// One panel of a figure, in words: as the paper draws it, and as our table has it.
struct Panel {
  std::string name;
  std::string drawn;
  std::string ours;
};

/// The paper's two figures of insertions and its figure of a rebuild, played on a table with
/// `rules`.
std::vector<Panel> figurePanels(const Rules& rules);

} // namespace luaadv::model
