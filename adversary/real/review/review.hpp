// Builds both sides of a patch, and asks all that a reviewer would.
#pragma once

#include "adversary/real/review/correctness.hpp"
#include "adversary/real/review/hunt.hpp"

namespace luaadv::real {

struct ReviewPlan {
  BuildWishes wishes;
  double tolerance = 0;
  ChildLimits limits;
  std::optional<std::uint64_t> trials; ///< Of `verify`, in place of its time.
  /// Is given the base, which can tell whether they are Lua.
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

/// The budget's evaluations are programs for the hunt. Without a limit, `verify` and the hunt each
/// get some seconds. Throws InputError.
Review reviewOf(const Patch& patch, const ReviewPlan& plan, const Budget& budget);

} // namespace luaadv::real
