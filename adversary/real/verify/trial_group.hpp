// Trials that share one process.
#pragma once

#include "adversary/real/verify/coverage.hpp"
#include "adversary/real/verify/script.hpp"
#include "adversary/real/verify/trials.hpp"

namespace luaadv::real {

class TrialGroup {
public:
  TrialGroup(const Offer& offer, std::uint64_t seed, std::uint64_t first, std::uint64_t count,
             Guide* guide = nullptr);

  const std::string& script() const { return script_; }
  std::span<const Steps> trials() const { return trials_; }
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

} // namespace luaadv::real
