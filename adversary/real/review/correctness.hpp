// Tests that the patched build is still correct, by running `verify` on it.
//
// A fault counts only if the base passes the same file. One that the base has too is reported as
// such, and the search goes on without the features that it needs. Trials with those features are
// then run on both sides (left_out.hpp). That is weaker, so a
// changed function passes only if one of the other trials ran it. If the search cannot get past a
// fault, the plain build is tried, and the sanitizers stay an open question.
#pragma once

#include "adversary/real/build/builder.hpp"
#include "adversary/real/review/fault.hpp"
#include "adversary/real/review/instruments.hpp"
#include "adversary/real/review/steered_trials.hpp"
#include "adversary/real/verify/verify.hpp"

namespace luaadv::real {

/// The sanitizers under which `verify` ran. Each level is tried if the base fails the one before.
enum class Sanitizing : std::uint8_t {
  All,          ///< ASan, UBSan and assertions.
  WithoutUbsan, ///< Most Luas but the newest overflow an integer or misalign a load on purpose.
  None,
};

struct Correctness {
  Sanitizing sanitizing = Sanitizing::All;
  std::string whyNotMore;
  std::uint64_t trials = 0;        ///< The trials that passed under those sanitizers.
  std::uint64_t steeredTrials = 0; ///< Those that passed earlier, on the build with counters.
  std::optional<Fault> fault;
  std::vector<Fault> faultsOfTheBase; ///< Faults that the base has too.
  std::vector<std::string> leftOut; ///< What was left out to get past those, or was never reached.
  std::set<std::uint32_t> tested;   ///< The changed blocks that a trial has run.
  /// The same without the trials that may meet those faults, if there are any.
  std::optional<std::set<std::uint32_t>> testedApart;
  std::optional<SteeringTally> steering;
  std::optional<std::string> whyUnknown;
};

/// The build with sanitizers. Throws BuildFailure, NotLua, and InputError if it is not known to
/// have them in all its code.
Interpreter sanitizedBuild(const Instruments& instruments, const Builder& builder, Side side,
                           const std::string& ubsanOptions = {});

/// How UBSan has to be set at this level, given a file that suppresses all its checks.
std::string ubsanOptionsFor(Sanitizing sanitizing, const TemporaryFile& suppressions);
TemporaryFile ubsanSuppressions();

struct CorrectnessPlan {
  TrialPlan steered; ///< For the build with counters.
  double steeredSeconds = 0;
  std::uint64_t sanitizedTrials = 0;
  double sanitizedSeconds = 0;
};

/// The seconds of each run of `verify` are on the clock of `searching`, from when it starts.
Correctness correctnessOf(const Instruments& instruments, const Builder& builder,
                          const CorrectnessPlan& plan, const Budget& searching);

} // namespace luaadv::real
