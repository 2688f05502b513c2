#pragma once

#include "adversary/prove/prove.hpp"
#include "adversary/prove/steady_state.hpp"
#include "adversary/reports/report.hpp"

namespace luaadv {

/// `refutation` is used only if the proof has one.
Report proofReport(const Game& game, const Proof& proof, const SavedCase& refutation);

void addSteadyState(Report& report, const Game& game, std::uint32_t capacity,
                    const SteadyState& steady, const SavedCase& cycle);

} // namespace luaadv
