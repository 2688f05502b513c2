// A *command* is a few steps that aim at one corner of a table's code, such as a collision or a
// rehash. draft.hpp lists them.
#pragma once

#include "properties/trials/state.hpp"

namespace luaadv::properties {

/// Chooses the commands of one trial, from a random part of all that there are.
class Commander {
public:
  Commander(const Dialect& dialect, int longestLoop, Random& random);

  /// Now and then, a slow command that needs nothing before it, to be the whole trial. Otherwise
  /// empty.
  Steps solo(const TrialState& state, Random& random) const;
  /// The steps that make the table, and set the collector.
  Steps opening(const TrialState& state, Random& random) const;
  /// Some of its steps may turn out not to be allowed.
  Steps command(const TrialState& state, Random& random) const;
  /// Checks the whole table.
  Steps audit(const TrialState& state, Random& random) const;

private:
  Swarm swarm_;
  std::vector<std::size_t> chosen_; ///< Rows of the table of commands; a likelier one repeats.
  double lengthShare_;
  double auditShare_;
};

} // namespace luaadv::properties
