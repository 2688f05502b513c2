-- Everyday use: the length of lists that jump in size, shrink, or lie in the hash part.
-- Harmless on every version.
local n = tonumber((...)) or 4096
for _ = 1, n / 256 do
  local list, record = {}, {a = 1, b = 2, c = 3, d = 4, e = 5, f = 6, g = 7, h = 8, i = 9}
  for i = 1, 100 do list[i] = i; if i % 25 == 0 then local _ = #list end end
  for i = 100, 11, -1 do list[i] = nil; if i % 30 == 11 then local _ = #list end end
  list[-1] = true
  for i = 1, 7 do record[i] = i; local _ = #record + #list end
  for i = 20, 60, 20 do list[i] = true; list[-i] = true end
end
