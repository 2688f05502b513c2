#pragma once

#include "adversary/model/replay/replay.hpp"
#include "adversary/support/json.hpp"

namespace luaadv {

inline constexpr const char* kEmptyCaseError =
    "no verdict: a case that makes no operation is no evidence. If it is a recording, the program "
    "went around the proxy; `profile` needs none";

Json replayJson(const Replay& replay);

/// The fields of a single model stand at the top. Several go into `models`.
template <class Result, class Convert>
Json oneOrAll(const std::vector<Result>& results, Convert convert) {
  return results.size() == 1 ? convert(results[0])
                             : Json::Object{{"models", jsonArray(results, convert)}};
}

} // namespace luaadv
