// A slow family as hunt, prove and paper all show it.
#pragma once

#include "adversary/model/hunt/hunt.hpp"
#include "adversary/present/report.hpp"

namespace luaadv::present {

/// A finding's explanation, loops and counts. The terminal gets less than the page,
/// and nothing if `medium` is the page.
void addFinding(Document& document, const Finding& finding, const SavedCase& saved, Cost cost,
                Document::Medium medium = Document::Medium::Both);

/// Adds a finding to a plot of cost per operation and to one of rehashes over time.
void plotFinding(Plot& perOperation, Plot& overTime, const std::string& name,
                 const Finding& finding, Cost cost);

/// What the cycle proves, as a sentence.
std::string cycleText(const CycleProof& cycle);
Json cycleJson(const std::optional<CycleProof>& cycle);

} // namespace luaadv::present
