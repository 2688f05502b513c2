-- Everyday use: sort lists of up to 1,024: numbers in no order and nearly in order, and names.
-- Harmless on every version.
local n = tonumber((...)) or 4096
local x = 1
for from = 1, n, 2048 do
  local t, names, length = {}, {}, math.min(math.ceil((n - from + 1) / 2), 1024)
  for i = 1, length do x = x * 75 % 65537; t[i] = x end
  table.sort(t)
  t[1], t[math.ceil(length / 2)], t[length] = -1, -2, -3 -- The worst that a first pivot can meet.
  table.sort(t)
  for i = 1, length / 8 do x = x * 75 % 65537; names[i] = "name" .. x end
  table.sort(names, function(a, b) return a > b end)
end
