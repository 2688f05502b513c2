-- Everyday use: push onto a stack, pop it empty, and do it again.
-- Harmless on every version.
local n = tonumber((...)) or 4096
local t = {}
for round = 1, 2 do
  for i = 1, n do t[i] = true end
  for i = n, 1, -1 do t[i] = nil end
end
