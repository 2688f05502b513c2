-- Everyday use: push onto a list through its length, and pop with table.remove.
-- Harmless on every version.
local n = tonumber((...)) or 4096
local t = {}
for i = 1, n do t[#t + 1] = true end
for i = 1, n do table.remove(t) end
