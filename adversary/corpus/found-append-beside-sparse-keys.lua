-- A list grows in a table that also holds many integer keys farther out.
-- Quadratic on Luau, which rehashes for any new key just past its array part; fine elsewhere.
local n = tonumber((...)) or 4096
local t = {}
for i = 1, n do t[n + 2 * i] = true; table.insert(t, true) end
