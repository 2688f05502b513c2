// Whether a signal has interrupted Lua half way through a change of its hooks.
#pragma once

#include <ucontext.h>

namespace luaadv::probe {

/// Call it before the first signal. In a build without unwind tables it finds nothing.
void findCodeThatChangesHooks();
/// Call it from a signal handler. If it is true, the handler must leave the hooks alone.
bool wasChangingHooks(const ucontext_t& interrupted);

} // namespace luaadv::probe
