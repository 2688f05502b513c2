-- The paper's order of 1..3n: the last third waits in the hash part while the array part doubles.
-- n log n on 5.1 to 5.5.
local n = tonumber((...)) or 4096
local t = {}
for i = 2 * n + 1, 3 * n do t[i] = true end
for i = 1, 2 * n do t[i] = true end
