// `paper`: checks each claim of the paper against what the engines find.
#pragma once

#include "adversary/model/hunt/hunt.hpp"
#include "adversary/model/simulate/simulate.hpp"

#include <filesystem>

namespace luaadv::model {

/// A case that shows a claim.
struct Exhibit {
  std::string stem; ///< For its file's name.
  std::string text;
  std::optional<std::string> engine; ///< `breeder`, `greedy` or `z3`, if one of them found it.
};

struct Claim {
  std::string name;
  std::string stated; ///< By the paper.
  std::string found;
  std::string further; ///< Where we go beyond the paper, if we do.
  bool reproduced = false;
  std::vector<Exhibit> exhibits;
  bool settled = true; ///< Otherwise the run was cut short, and it has neither held nor failed.
};

struct Reproduction {
  std::vector<Claim> claims;
  std::vector<std::pair<Game, Finding>> findings;
  std::vector<std::pair<double, Simulation>> churn; ///< By p.
  Simulation permutations;
};

/// Runs the engines and the simulations afresh on `rules`, and holds the paper's claims about
/// Lua 5.4 to what they give. The engines are told nothing of the claims. `corpus` has the
/// paper's own examples.
Reproduction reproducePaper(const Rules& rules, const std::filesystem::path& corpus,
                            const Budget& budget);

} // namespace luaadv::model
