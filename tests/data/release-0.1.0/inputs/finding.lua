-- One operation in 2 rehashes a full hash part of n/2 nodes, which keeps its size and is left with
-- no free node.
-- Measured growth n^2 in nodes on 5.4, churn, for n a power of two.
-- At n = 4,096: 4,198,399 nodes in 8,192 operations, 256 times the cost of plain inserts.
local n = tonumber((...)) or 4096
local t = {}
for i = 1, n do t[-i] = nil; t[-n + i] = true end
-- lua-adversary:4d3e10bf
