-- Everyday use: a queue of 10 items whose indices move on.
-- Harmless on every version.
local n = tonumber((...)) or 4096
local t = {}
for i = 1, n do t[i + 10] = true; t[i] = nil end
