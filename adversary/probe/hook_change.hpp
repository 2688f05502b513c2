// Whether a signal has interrupted Lua half way through a change of its hooks.
#pragma once

#include <ucontext.h>

namespace luaadv::probe {

/// Before the first signal. In a build without unwind tables it finds nothing.
void findCodeThatChangesHooks();
/// From a signal handler, which must then leave the hooks alone.
bool wasChangingHooks(const ucontext_t& interrupted);

} // namespace luaadv::probe
