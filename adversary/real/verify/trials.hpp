// Chooses each trial. Most are random. The others take each pair (trials/ways.hpp) and each large
// size (trials/extents.hpp) in turn, so that none is left to chance.
#pragma once

#include "adversary/real/verify/ending.hpp"
#include "properties/trials/trial.hpp"

namespace luaadv::real {

/// Chooses trials by what it sees of the build. Only `watched` is called from several threads.
class Guide {
public:
  virtual ~Guide() = default;

  /// One to take the place of a random trial, if it has one.
  virtual std::optional<Trial> suggest(const Dialect& dialect, Random& random) = 0;
  /// The statement that runs a trial, with whatever the guide needs around it.
  virtual std::string watched(const std::string& call) const = 0;
  /// These ran in this order, and passed.
  virtual void hear(std::span<const Steps> trials, const Ending& ending) = 0;
};

/// Without a guide, trial `number` of a seed is always the same.
Trial numberedTrial(const Dialect& dialect, std::uint64_t seed, std::uint64_t number,
                    Guide* guide = nullptr);

/// After so many trials, each pair and each extent has had its turn.
std::uint64_t trialsOfOnePass(const Dialect& dialect);

} // namespace luaadv::real
