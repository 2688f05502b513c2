-- Everyday use: walk over a dictionary with next, one entry after another.
-- Harmless on every version.
local n = tonumber((...)) or 4096
local t = {}
for i = 1, n do t[-i] = true end
local key = next(t)
while key ~= nil do key = next(t, key) end
