// `verify --lua`: runs generated programs (properties/trials) on a real interpreter, and shrinks
// one that fails to a short file.
#pragma once

#include "adversary/real/verify/counterexample.hpp"
#include "adversary/real/verify/trial_group.hpp"

namespace luaadv::real {

struct TrialPlan {
  Features unwanted;
  std::uint64_t most = UINT64_MAX;
  /// The budget's time is overrun while something is unreached, as it may be on a busy machine.
  bool reachEverything = false;
  std::vector<Traits> avoided;
  std::vector<CallForm> newCalls;
  int mostBits = kMostBits; ///< If an earlier run has found wider tables too slow.
  /// Called for each fault. If it returns true, and trials can avoid what the fault needs, the
  /// search goes on without that. The time taken to shrink the fault is then not counted.
  std::function<bool(const Counterexample&)> goesPast;
  /// Whether a script fails on another build too, in the run with this number. Once a fault cannot
  /// be avoided, the search goes on without the batches of which that is true.
  std::function<bool(const TrialGroup&, std::uint64_t)> failsElsewhere;
  Guide* guide = nullptr;
};

struct Verification {
  Offer offer;
  Coverage coverage;
  std::optional<Counterexample> counterexample; ///< The fault that ended the search.
  bool skipsSharedFailures = false;

  Unreached unreached() const { return {offer.dialect, coverage}; }
};

/// Runs trials until one gives a wrong answer, crashes or hangs. Throws ChildFailure if scripts
/// could not be run and no fault was found. On a seeded interpreter, a counted budget gives the
/// same result each time, unless something hangs.
Verification verifyInterpreter(const Interpreter& lua, const TrialPlan& plan, const Budget& budget);

} // namespace luaadv::real
