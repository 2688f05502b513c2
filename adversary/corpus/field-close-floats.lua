-- Timestamps a microsecond apart. The hash of a float keeps only its first 31 bits, so they collide.
-- Quadratic on 5.3 to 5.5; fine on 5.1, 5.2 and LuaJIT.
local n = tonumber((...)) or 8192
local t = {}
for i = 1, n do t[1.7e9 + i * 1e-6] = true end
