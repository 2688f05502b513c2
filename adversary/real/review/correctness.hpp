// Is it still correct?
#pragma once

#include "adversary/real/build/builder.hpp"
#include "adversary/real/review/costs.hpp"
#include "adversary/real/review/steered_trials.hpp"
#include "adversary/real/verify/verify.hpp"

namespace luaadv::real {

/// What watches over `verify`. Each is tried if the base does not pass the one before.
enum class Sanitizing : std::uint8_t {
  All,          ///< ASan, UBSan and assertions.
  WithoutUbsan, ///< Most Luas but the newest overflow an integer or misalign a load on purpose.
  None,
};

struct Correctness {
  Sanitizing sanitizing = Sanitizing::All;
  std::string whyNotMore;
  std::uint64_t trials = 0;        ///< That passed so watched.
  std::uint64_t steeredTrials = 0; ///< That passed before, on the build with counters.
  std::optional<Fault> fault;
  std::vector<Fault> faultsOfTheBase; ///< Those that it has too.
  std::vector<std::string> leftOut;   ///< To get past them, or never reached.
  /// The changed lines that were tested by trials unlike any that show those faults.
  std::set<TreeLine> testedApart;
  std::optional<SteeringTally> steering;
  std::optional<std::string> whyUnknown;
};

/// The build with sanitizers. Throws BuildFailure, NotLua, and InputError if it is not known to
/// have them in all its code.
Interpreter sanitizedBuild(const Instruments& instruments, const Builder& builder, Side side,
                           const std::string& ubsanOptions = {});

/// Only a fault that the base does not have counts. The budget of `plan` is for each run of
/// `verify`, from when that starts.
Correctness correctnessOf(const Instruments& instruments, const Builder& builder,
                          const TrialPlan& plan, const Budget& searching);

} // namespace luaadv::real
