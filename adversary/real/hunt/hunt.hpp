// `hunt --engine measure`: finds slow programs by timing a real interpreter, with no need for a
// model. The breeder makes programs, the stopwatch screens them, and the triage turns the slow ones
// into findings.
#pragma once

#include "adversary/programs/game.hpp"
#include "adversary/programs/repertoire.hpp"
#include "adversary/real/compare/compare.hpp"
#include "adversary/real/hunt/blame.hpp"

#include <set>

namespace luaadv::real {

/// What to hunt on.
struct HuntTarget {
  Build build;
  std::optional<Build> baseline; ///< Then only what is not slow there counts.
  Space space = Space::Churn;
  std::set<Signature> known; ///< Found by other means, and so not wanted again.
};

/// A program whose time grows as a power, or on which the interpreter fails.
struct MeasuredFinding {
  Candidate candidate;
  Blame blame;
  std::optional<ModelMatch> modelMatch;
  Measurement measurement;
  std::optional<Measurement> onBaseline;
};

struct MeasuredHunt {
  std::vector<MeasuredFinding> findings; ///< One for each cause, worst first.
  std::uint64_t programs = 0;            ///< How many ran to a verdict.
  std::uint64_t stopped = 0;             ///< How many hung or ran out of memory.
  std::optional<Candidate> plainestStopped;
  std::size_t unexamined = 0; ///< Causes whose leads were not settled before the time was up.
  KindsTried tried;
  std::vector<std::string> missingStatements; ///< Those that one of the interpreters cannot run.
};

/// Breeds programs and times them on the interpreter itself. An evaluation is one screening of a
/// program. Times differ from run to run, so the seed does not fix the outcome.
MeasuredHunt huntByMeasuring(const HuntTarget& target, const Budget& budget);

} // namespace luaadv::real
