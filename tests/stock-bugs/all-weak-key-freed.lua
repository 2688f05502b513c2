-- A use after free in a table with weak keys and values, in Lua 5.2.1 to 5.3.4.
--
-- The collector does not traverse such a table, so a key whose value is nil is freed without being
-- marked as dead. A later lookup compares with it.
--
--   lua all-weak-key-freed.lua
--
-- It crashes if the bug is there. The key is so large that the C library unmaps it.
local t = setmetatable({}, {__mode = "kv"})
local function visit(key) t[key] = true; t[key] = nil end
visit(("k"):rep(40000000))
collectgarbage()
collectgarbage()
assert(t[("other"):rep(20)] == nil)
