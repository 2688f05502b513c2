-- An ascending fill that starts far above 1.
-- Harmless on every version, though the array part is read a logarithmic number of times.
local n = tonumber((...)) or 100000
local t = {}
for i = n, 4 * n do t[i] = true end
