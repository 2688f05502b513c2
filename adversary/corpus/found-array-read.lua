-- A key comes and goes beside a large array, and every other operation reads the whole array.
-- Quadratic on 5.1 to 5.5, LuaJIT and the paper's fix: 5.5 reads it since one far integer key stays.
local n = tonumber((...)) or 4096
local t = {}
for i = 1, n do t[i] = true end
t[64 * n] = true
for i = 1, n do t[-i] = true; t[-i] = nil end
