-- Empties a set by its first key.
local fixed, n = arg[1] == "fixed", 20000
local dirty, count = {}, 0
for i = 1, n do dirty["d" .. i] = true end
if fixed then for key in pairs(dirty) do dirty[key], count = nil, count + 1 end end
for _ = 1, n do
  local key = next(dirty)
  if not key or fixed then break end
  dirty[key], count = nil, count + 1
end
print(count)
