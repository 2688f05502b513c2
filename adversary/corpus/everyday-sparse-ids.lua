-- Everyday use: a set of scattered integer ids.
-- Harmless on every version.
local n = tonumber((...)) or 4096
local t = {}
for i = 1, n do t[1000003 + i * 7919] = true end
