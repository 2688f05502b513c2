-- Everyday use: keep a short list in order, with table.insert and table.remove at any position.
-- Harmless on every version.
local n = tonumber((...)) or 4096
local t = {}
for i = 1, 32 do table.insert(t, i) end
for i = 1, n / 4 do
  table.insert(t, i * 7 % 32 + 1, i)
  table.remove(t, i * 11 % 32 + 1)
end
