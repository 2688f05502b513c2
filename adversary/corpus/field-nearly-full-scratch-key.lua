-- A table one key short of a power of two; a scratch key comes and goes.
-- Quadratic on 5.1 to 5.4 and LuaJIT; linear on 5.5.
local n = tonumber((...)) or 2048
local t = {}
for i = 1, n - 1 do t["user" .. i] = true end
for i = 1, 8 * n do t["tmp" .. i] = true; t["tmp" .. i] = nil end
