-- Everyday use: walk over a list and a dictionary, and clear both on the last walk.
-- Harmless on every version.
local n = tonumber((...)) or 4096
local list, map = {}, {}
for i = 1, n / 4 do list[i] = i; map["key" .. i] = i end
for round = 1, 4 do
  for _ in ipairs(list) do end
  for i, value in pairs(list) do list[i] = round < 4 and value or nil end
  for key, value in pairs(map) do map[key] = round < 4 and value or nil end
end
