-- Counts the keys of a set after each new one.
local fixed, n = arg[1] == "fixed", 4000
local online, sum = {}, 0
local function count()
  local found = 0
  for _ in pairs(online) do found = found + 1 end
  return found
end
for i = 1, n do
  online["u" .. i] = true
  sum = sum + (fixed and i or count())
end
print(sum)
