// A group of trials that run in one process, as one script.
#pragma once

#include "adversary/real/verify/coverage.hpp"
#include "adversary/real/verify/script.hpp"
#include "adversary/real/verify/trials.hpp"

namespace luaadv::real {

class TrialGroup {
public:
  /// The trials are numbered from `first`.
  TrialGroup(const Offer& offer, std::vector<Trial> trials, std::uint64_t first,
             const Guide* guide = nullptr);

  const std::string& script() const { return script_; }
  std::span<const Steps> trials() const { return trials_; }
  std::uint64_t work() const { return work_; }
  /// What the trials reached, if the run passed.
  Coverage coverage(const Ending& ending) const;
  /// If the run failed: the trial that was running, then the earlier ones that may have done the
  /// damage.
  std::vector<const Steps*> suspects(const Ending& ending) const;

private:
  std::vector<Steps> trials_;
  std::string script_;
  std::uint64_t work_ = 0;
  Coverage coverage_;
};

} // namespace luaadv::real
