-- The paper's Example 2: a full hash part is rebuilt each time the array part doubles.
-- n log n on 5.1 to 5.5; linear with the paper's fix.
local n = tonumber((...)) or 4096
local t = {}
for i = -n + 1, n do t[i] = true end
