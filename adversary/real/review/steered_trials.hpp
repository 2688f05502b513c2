// Coverage-guided fuzzing for `verify`, as in AFL. It keeps the trials that reach a new block of
// the patched build, or run a changed line for one of the first times or a new number of times.
// Half of the random trials then give way to mutations of those, mostly of the ones at the change.
#pragma once

#include "adversary/real/review/coverage.hpp"
#include "adversary/real/verify/trials.hpp"

namespace luaadv::real {

struct SteeringTally {
  std::uint64_t kept = 0;
  std::uint64_t varied = 0;
  std::size_t linesRun = 0; ///< Of the changed lines of the patched side that have code.
  std::size_t lines = 0;
};

class SteeredTrials : public Guide {
public:
  SteeredTrials(const BlockCounter& counter, const PatchCoverage& changed);

  /// The counted build, started so that it reports the blocks of each trial.
  static Interpreter interpreterOf(const BlockCounter& counter);
  /// Call it before the trials move to the build with sanitizers. There the guide first repeats
  /// those that reached the change.
  void stopWatching();
  SteeringTally tally() const;
  /// The changed blocks that a trial has run which does not have all of any one of these.
  std::set<std::uint32_t> blocksRunWithout(std::span<const Traits> avoided) const;

  std::optional<Trial> suggest(const Dialect& dialect, Random& random) override;
  std::string watched(const std::string& call) const override;
  void hear(std::span<const Steps> trials, const Ending& ending) override;

private:
  const Steps* pickParent(Random& random) const;
  void judge(const Steps& steps, const BlockReport& run);

  /// What the trials so far have done with one block.
  struct Seen {
    bool isChanged = false;
    std::uint32_t trials = 0;
    std::uint64_t magnitudes = 0;  ///< A bit for each power of two of times that one trial ran it.
    std::vector<std::size_t> kept; ///< Those of `atTheChange_` that were new to it.
    std::vector<Traits> runWith;   ///< Of the plainest trials that ran it, if it is changed.
  };

  const BlockCounter& counter_;
  std::vector<ChangedLine> lines_; ///< Of the patched side.
  std::vector<Seen> seen_;
  std::vector<Steps> atTheChange_;
  std::vector<std::uint32_t> reached_; ///< The changed blocks for which a trial is kept.
  std::vector<Steps> elsewhere_;
  std::size_t toRepeat_ = 0;
  std::uint64_t varied_ = 0;
  bool watches_ = true;
};

} // namespace luaadv::real
