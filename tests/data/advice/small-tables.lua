-- Gives each object its fields one by one.
local fixed, n = arg[1] == "fixed", 500000
local sum = 0
for i = 1, n do
  local point = fixed and { x = 0, y = 0, z = 0 } or {}
  point.x, point.y, point.z = i, i, 1
  sum = sum + point.z
end
print(sum)
