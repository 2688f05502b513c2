#pragma once

#include "adversary/real/verify/batch.hpp"
#include "adversary/real/verify/counterexample.hpp"

namespace luaadv {

struct TrialPlan {
  Features unwanted;
  std::uint64_t most = UINT64_MAX;
  /// The budget's time is overrun while something is unreached, as it may be on a busy machine.
  bool reachEverything = false;
};

struct Verification {
  Offer offer;
  Coverage coverage;
  std::optional<Counterexample> counterexample;

  /// The features and situations that the interpreter has, and no trial that passed has reached.
  std::vector<std::string> unreached() const;
};

/// Runs the state machine's trials on a real interpreter, until one gives a wrong answer, crashes
/// or hangs. Throws ChildFailure if scripts could not be run and no fault was found.
Verification verifyInterpreter(const Interpreter& lua, TrialPlan plan, const Budget& budget);

} // namespace luaadv
