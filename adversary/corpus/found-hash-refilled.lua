-- The array part takes in a full hash part, and gives it back just as full, so each turn allocates
-- n nodes. Lua 5.5 gives headroom only if it sees a deleted node, and here it sees that one only
-- when the hash part is emptied. Quadratic on 5.1 to 5.5; the paper's fix cures it.
local n = tonumber((...)) or 4096
local t = {}
for i = 1, (5 * n + 5) / 3 do t[i] = true end
for i = 4 * n + 1, 5 * n - 2 do t[i] = true end
for i = 1, n do
  t[61 * n + i] = true; t[61 * n + i - 1] = nil
  t[2 * n + i] = true; t[2 * n + i] = nil
end
