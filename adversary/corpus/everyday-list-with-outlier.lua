-- Everyday use: a list with one entry far beyond its end, updated in place.
-- Harmless on every version. A floor under the hash part costs most here.
local n = tonumber((...)) or 4096
local t = {}
for i = 1, n do t[i] = true end
t[1000 * n] = true
for i = 1, n do t[i] = t[i] end
