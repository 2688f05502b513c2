// The project's terms in plain words, so that every command says them alike.
#pragma once

#include "adversary/analysis/estimate_text.hpp"
#include "adversary/analysis/rehash_summary.hpp"
#include "adversary/present/document.hpp"
#include "adversary/programs/repertoire.hpp"

namespace luaadv::present {

/// `Lua 5.4.0 to 5.4.1`, for rules that some releases have and no model does.
std::optional<std::string> patchLevelLabel(const Rules& rules);

/// `Lua 5.4`, `Lua 5.4.0 to 5.4.1`, `LuaJIT`, `Lua 5.4 with headroom=1/8`
std::string rulesLabel(const Rules& rules);

/// What a cost counts: `slots and nodes that rehashes touch`.
std::string meaningOf(Cost cost);
/// The same as a sentence, for where the cost first appears.
std::string costSentence(Cost cost);

/// `inserts and deletes`
std::string operationsOf(Space space);

/// A sentence for a hunt's report.
std::string kindsText(const KindsTried& tried);

/// Linear growth gets no colour: it is in one cost only, and so is no all-clear.
Tone toneOf(const Growth& growth);

/// `slow`, or `fine` only if the run had operations and was not cut short.
Phrase speedVerdict(const Sample& sample, bool slow);

} // namespace luaadv::present
