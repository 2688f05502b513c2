// Trials that share one process.
#pragma once

#include "adversary/real/verify/ending.hpp"
#include "adversary/real/verify/script.hpp"
#include "properties/state_machine.hpp"

namespace luaadv {

/// Listed with the situations of the model.
inline constexpr std::string_view kRefusalName = "refused allocation";

/// What the trials that passed have reached.
struct Coverage {
  std::uint64_t trials = 0;
  std::map<Feature, std::uint64_t> trialsWith;
  Situations situations;
  std::uint64_t refusals = 0; ///< Allocations that were really made to fail.

  void add(const Coverage& more);
};

/// Trial `number` of a seed is always the same.
Trial numberedTrial(const Dialect& dialect, std::uint64_t seed, std::uint64_t number);

class TrialBatch {
public:
  TrialBatch(const Offer& offer, std::uint64_t seed, std::uint64_t first, std::uint64_t count);

  const std::string& script() const { return script_; }
  std::uint64_t work() const { return work_; }
  /// For a run that passed.
  Coverage coverage(const Ending& ending) const;
  /// For a run that failed: the trial that was running, then those that may have left the damage.
  std::vector<const Steps*> suspects(const Ending& ending) const;

private:
  std::vector<Steps> trials_;
  std::string script_;
  std::uint64_t work_ = 0;
  Coverage coverage_;
};

} // namespace luaadv
