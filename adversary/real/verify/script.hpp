// Writes a trial as plain Lua. The text that is tested is the text that is reported. A script may
// repeat its steps, and each repetition is a *round*.
#pragma once

#include "adversary/real/verify/terms.hpp"
#include "properties/trials/steps.hpp"

namespace luaadv::real {

struct TrialScript {
  std::string helpers;
  std::string body; ///< One round.
  Variation variation = Variation::None;
  std::uint64_t work = 0; ///< Of one round.
  Features used;
  Traits traits;
  bool varies = false; ///< Its outcome may depend on hashes or on the collector's timing.
  bool whole = true;   ///< No step was left out for the length of the text.

  std::uint64_t roundsWithin(std::uint64_t allowedWork) const;
  /// A file that raises an error if the table breaks a promise.
  std::string text(std::uint64_t rounds, const std::string& beforeEachRound = {}) const;
};

/// Leaves out the steps that the reference does not allow, and writes the others with its answers.
TrialScript scriptOf(const Offer& offer, const Steps& steps, Variation variation);

/// The function of `table` with this name, as a Lua expression.
std::string libraryTerm(const std::string& name);

std::string modeStatement(const Offer& offer, step::Mode mode);

} // namespace luaadv::real
