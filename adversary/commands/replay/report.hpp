#pragma once

#include "adversary/model/replay/replay.hpp"
#include "adversary/present/report.hpp"

namespace luaadv::commands {

/// One subject on one model, or side by side on several. `options` say which lists to print.
Report replayReport(const std::string& subject, const std::vector<Replay>& replays,
                    ReplayOptions options);

/// The same for a file of keys, with what was made of that file.
Report keysReport(const std::string& subject, const KeyFile& file,
                  const std::vector<Replay>& replays, ReplayOptions options);

} // namespace luaadv::commands
