// The trials that `verify` leaves out to get past a fault of the base may also be the only ones to
// meet a fault of the patch. So each is run on both sides, and counts if only the patched one
// fails.
#pragma once

#include "adversary/real/compare/change.hpp"
#include "adversary/real/verify/verify.hpp"

namespace luaadv::real {

bool failsInRun(const Interpreter& lua, const TrialGroup& group, std::uint64_t run);

/// Tries those of the first `count` trials that have some `leftOut` traits. One that fails on the
/// patched side alone is shrunk, and passed to `isOfTheBase`. True only if that clears them all.
bool leftOutTrialsAgree(const Both<Interpreter>& sides, Offer offer,
                        std::span<const Traits> leftOut, std::uint64_t count,
                        const std::function<bool(const Counterexample&)>& isOfTheBase,
                        const Budget& budget);

} // namespace luaadv::real
