// Ticks of this thread's CPU clock. They come only while it runs, so they end no wait early.
#pragma once

namespace luaadv::probe {

/// False, with errno, if the system has no timer or no signal to spare.
bool startTicker();
void stopTicker();

} // namespace luaadv::probe
