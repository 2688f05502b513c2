-- Everyday use: a set of ids with no even spacing, so that some share a home node.
-- Harmless on every version.
local n = tonumber((...)) or 4096
local t = {}
for i = 1, n do t[1000000000 + i * i * 7919 % 999999937] = true end
