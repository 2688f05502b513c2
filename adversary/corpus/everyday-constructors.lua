-- Everyday use: short-lived tables from constructors of each kind.
-- Harmless on every version.
local n = tonumber((...)) or 4096
for i = 1, n / 4 do
  local point, triple = {x = i, y = -i}, {i, i, i}
  local _ = {point, triple, kind = "pair", [-i] = true}
end
