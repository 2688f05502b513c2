// The sentences that describe a real interpreter.
#pragma once

#include "adversary/present/document.hpp"
#include "adversary/real/compare/change.hpp"
#include "adversary/real/interpreter/identify.hpp"

namespace luaadv::present {

/// Which rules explain a build, and what was compared to say so.
std::string identityText(const Identification& identification);

Tone toneOf(Effect effect);

/// What cannot be measured on it, each with the reason.
std::vector<std::string> unavailableOn(const Abilities& abilities);
void addUnavailable(Document& document, const Abilities& abilities);

} // namespace luaadv::present
