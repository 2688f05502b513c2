#pragma once

#include "adversary/real/check/survey.hpp"
#include "adversary/support/json.hpp"

namespace luaadv {

/// What was measured, as both `--json` and a baseline file hold it.
Json measurementJson(const Measurement& measurement);

/// A case that failed or was not finished is no result, and is left out.
std::string baselineText(Survey survey);
/// Throws InputError for a file that is no baseline, or of a later format.
Survey parseBaseline(std::string text);

} // namespace luaadv
