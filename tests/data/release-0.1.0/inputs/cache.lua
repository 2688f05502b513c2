-- A cache of n entries that evicts its oldest entry on every miss.
-- Quadratic on 5.1 to 5.4 and LuaJIT when n is at or just below a power of two; fine on 5.5.
local n = tonumber((...)) or 4000
local t = {}
for i = 1, n do t["key" .. i] = true end
for i = 1, 4 * n do t["key" .. i] = nil; t["key" .. (n + i)] = true end
