-- Everyday use: short chains in tables with weak keys, in which each value is the next key.
-- Harmless on every version. The collector passes over such a table once for each link of a chain.
local n = tonumber((...)) or 4096
for from = 1, n, 2048 do
  local links, heads = setmetatable({}, {__mode = "k"}), {}
  for i = 1, math.min(n - from + 1, 2048) / 8 do
    local key = {}
    heads[i] = key
    for _ = 1, 4 do local value = {}; links[key] = value; key = value end
  end
  pcall(collectgarbage)
end
