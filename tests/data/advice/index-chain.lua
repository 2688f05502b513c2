-- Reads a field that the twentieth base class has.
local fixed, n = arg[1] == "fixed", 1500000
local class, sum = { speed = 2 }, 0
for _ = 1, 20 do class = setmetatable({ speed = fixed and class.speed or nil }, { __index = class }) end
local unit = setmetatable({}, { __index = class })
for _ = 1, n do
  sum = sum + unit.speed
end
print(sum)
