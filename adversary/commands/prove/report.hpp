#pragma once

#include "adversary/model/prove/prove.hpp"
#include "adversary/model/prove/steady_state.hpp"
#include "adversary/present/report.hpp"

namespace luaadv {

/// `refutation` is used only if the proof has one.
Report proofReport(const Game& game, const Proof& proof, const SavedCase& refutation);

void addSteadyState(Report& report, const Game& game, std::uint32_t capacity,
                    const SteadyState& steady, const SavedCase& cycle);

} // namespace luaadv
