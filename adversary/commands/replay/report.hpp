#pragma once

#include "adversary/model/replay/replay.hpp"
#include "adversary/present/report.hpp"

namespace luaadv {

/// One subject on one model, or side by side on several. `options` say which lists to print.
Report replayReport(const std::string& subject, const std::vector<Replay>& replays,
                    ReplayOptions options);

/// Adds what was made of the file that the keys came from.
void addKeyFile(Report& report, const KeyFile& file);

} // namespace luaadv
