#pragma once

#include "adversary/model/hunt/finding.hpp"

namespace luaadv::model {

/// The best suspects for each cause. Linear ones are kept together, under no cause.
class Shortlist {
public:
  void consider(Suspect suspect);
  /// Whether a lead could still improve on the list.
  bool wants(const Program& program, const Fitness& fitness) const;
  /// Whether it has a quadratic program whose cost has this cause alone.
  bool settles(Cause cause) const;
  /// Adds a suspect that has not been shrunk. It is used only if there is no better one for its
  /// cause.
  void addAsReserve(Suspect suspect);
  Growth worstGrowth() const;

  /// One finding for each cause above linear, worst first, or failing that the costliest
  /// linear one. Each is polished, and its text is replayed.
  std::vector<Finding> finish(const Judge& judge, const Budget& budget) const;

private:
  std::map<std::optional<Cause>, std::vector<Suspect>> lists_;
};

} // namespace luaadv::model
