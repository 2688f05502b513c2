-- The array is read at each doubling of a hash part of far integers.
-- n log n in work on 5.1 to 5.5, LuaJIT and the paper's fix, though it takes little time.
local n = tonumber((...)) or 4096
local t = {}
for i = 1, n do t[i] = true end
for i = 64 * n + 1, 65 * n do t[i] = true end
