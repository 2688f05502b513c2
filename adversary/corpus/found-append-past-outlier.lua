-- A list gets one entry far beyond its end, and then grows on.
-- Harmless on every version. A rule that rations reads of the array part costs most here.
local n = tonumber((...)) or 4096
local t = {}
for i = 1, n do t[i] = true end
t[1000 * n] = true
for i = n + 1, 3 * n do t[i] = true end
