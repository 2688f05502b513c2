#pragma once

#include "adversary/model/replay/replay.hpp"
#include "adversary/support/json.hpp"
#include "adversary/support/verdict.hpp"

namespace luaadv::commands {

/// Whether a replay on one model has a verdict. A case with no operations has none.
Answer replayAnswer(bool isSettled, std::uint64_t operations);

Json replayJson(const Replay& replay);

/// The fields of a single model stand at the top. Several go into `models`.
template <class Result, class Convert>
Json oneOrAll(const std::vector<Result>& results, Convert convert) {
  return results.size() == 1 ? convert(results[0])
                             : Json::Object{{"models", jsonArray(results, convert)}};
}

} // namespace luaadv::commands
