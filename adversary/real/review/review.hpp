// `review`: builds both sides of a patch, and asks whether it is still correct (correctness.hpp,
// own_tests.hpp), what it costs (costs.hpp, alone.hpp), whether its lines ran (changed_parts.hpp)
// and whether anything new is slow (hunt.hpp). Its work is counted and not timed, so that a patch
// gets the same report each time.
#pragma once

#include "adversary/real/review/acceptance.hpp"
#include "adversary/real/review/correctness.hpp"
#include "adversary/real/review/hunt.hpp"
#include "adversary/real/review/library.hpp"

namespace luaadv::real {

// The subjects and aspects of its questions, beside those of costs.hpp, hunt.hpp and times.hpp.
inline constexpr const char* kBuilds = "the builds";
inline constexpr const char* kCorrectness = "correctness";
inline constexpr const char* kOwnTests = "its own tests";
inline constexpr const char* kSanitized = "with sanitizers and assertions";
inline constexpr const char* kOfGrowth = "growth";

struct ReviewPlan {
  TreeSettings settings; ///< With the flags applied, so it has a tolerance.
  std::vector<NamedCase> cases;
  ChildLimits limits;
  std::optional<std::uint64_t> trials; ///< For each run of `verify`.
};

/// A part that is absent was not done.
struct Review {
  std::string interpreter; ///< Its version.
  bool baseWasKept = false;
  bool sameMachineCode = false;
  std::optional<Fault> fault;
  std::optional<Correctness> correctness;
  std::vector<NewFunction> newFunctions;
  std::optional<CaseCosts> costs;
  std::vector<std::string> changedParts; ///< Each is the subject of a question.
  std::optional<PatchCoverage> coverage;
  std::optional<SteeredHunt> hunt;
  std::vector<PlacedChange> changes; ///< One for each cause.
  std::vector<PlacedChange> found;   ///< Every change whose case was made by the review.
  Acceptance acceptance;
  std::optional<BuildFailure> buildFailure;
  double tolerance = 0;
  Verdict verdict;
};

/// The budget's evaluations are programs for the hunt. A time limit takes the place of counted
/// work: each run of `verify` gets 12% of what is left when the first starts, and the hunt 70%.
/// Throws InputError.
Review reviewOf(const Patch& patch, const ReviewPlan& plan, const Budget& budget);

} // namespace luaadv::real
