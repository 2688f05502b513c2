// `review`: builds both sides of a patch, and asks whether it is still correct (correctness.hpp),
// what it costs (costs.hpp), whether its lines ran (changed_parts.hpp) and whether anything new is
// slow (hunt.hpp).
#pragma once

#include "adversary/real/review/correctness.hpp"
#include "adversary/real/review/hunt.hpp"

namespace luaadv::real {

struct ReviewPlan {
  BuildWishes wishes;
  double tolerance = 0;
  ChildLimits limits;
  std::optional<std::uint64_t> trials; ///< A number of trials for `verify`, in place of its time.
  /// Loads the cases. It is given the base's interpreter, to check their syntax.
  std::function<std::vector<NamedCase>(const Interpreter&)> cases;
};

/// A part that is absent was not done.
struct Review {
  std::string interpreter; ///< Its version.
  bool baseWasKept = false;
  bool sameMachineCode = false;
  std::optional<Fault> fault;
  std::optional<Correctness> correctness;
  std::optional<CaseCosts> costs;
  std::optional<PatchCoverage> coverage;
  std::optional<SteeredHunt> hunt;
  std::vector<PlacedChange> changes; ///< Of the cases and of the hunt, one for each cause.
  std::optional<BuildFailure> buildFailure;
  double tolerance = 0;
  Verdict verdict;
};

/// The budget's evaluations are programs for the hunt. Without a limit, each of the two runs of
/// `verify` gets 5 seconds and the hunt 8. With a time limit, each run of `verify` gets 12% of what
/// is left when the first starts, and the hunt 70%. Throws InputError.
Review reviewOf(const Patch& patch, const ReviewPlan& plan, const Budget& budget);

} // namespace luaadv::real
