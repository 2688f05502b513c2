-- Everyday use: a list that also has a few named fields, as objects do.
-- Harmless on every version.
local n = tonumber((...)) or 4096
local t = {}
t.name = "list"
for i = 1, n do t[i] = true; t.count = i end
t.sorted = true; t.owner = false; t.limit = n
