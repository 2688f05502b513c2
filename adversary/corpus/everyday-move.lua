-- Everyday use: copy a list, and slide it up and down, with table.move where there is one.
-- Harmless on every version.
local n = tonumber((...)) or 4096
local move = table.move or function(from, first, last, to, into)
  local a, b, step = first, last, 1
  if to > first then a, b, step = last, first, -1 end
  for i = a, b, step do (into or from)[to + i - first] = from[i] end
end
local t = table.create and table.create(n) or {}
for i = 1, n do t[i] = i end
move(t, 1, n, 1, {})
pcall(move, "not a table, but it has __index", 1, 1, 1, {})
for _ = 1, 4 do move(t, 1, n - 1, 2); move(t, 2, n, 1) end
