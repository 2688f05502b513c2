// Is it still correct?
#pragma once

#include "adversary/real/build/builder.hpp"
#include "adversary/real/review/costs.hpp"
#include "adversary/real/verify/verify.hpp"

namespace luaadv {

struct Correctness {
  std::uint64_t trials = 0; ///< That passed.
  std::optional<Fault> fault;
  Flavour flavour = Flavour::Checked;       ///< Of the build that gave the verdict.
  std::optional<std::string> whyNotChecked; ///< Why that is the plain one.
  std::vector<std::string> faultsOfTheBase; ///< Those that it has too.
  std::vector<std::string> leftOut;         ///< Features, to get past them, or never reached.
  std::optional<std::string> whyUnknown;
};

Fault faultOfStarting(const NotLua& failure);

/// Runs `verify` on the checked build, or else on the plain one. Only a fault that the base does not
/// have counts. `searching` is for each run of `verify`, from when that starts.
Correctness correctnessOf(const Instruments& instruments, const Builder& builder,
                          std::uint64_t mostTrials, const Budget& searching);

} // namespace luaadv
