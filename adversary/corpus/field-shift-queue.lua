-- A queue whose head is taken with table.remove(t, 1), which moves all the rest.
-- Quadratic on every version.
local n = tonumber((...)) or 4096
local t = {}
for i = 1, n do t[i] = true end
for i = 1, n do table.remove(t, 1) end
