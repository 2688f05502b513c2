-- Finds the line that each offset is on.
local fixed, n = arg[1] == "fixed", 6000
local ends, sum = {}, 0
for i = 1, n do ends[i] = 40 * i end
local function lineAt(offset)
  for line = 1, #ends do
    if offset <= ends[line] then return line end
  end
end
local function lineByBisection(offset)
  local low, high = 1, #ends
  while low < high do
    local middle = math.floor((low + high) / 2)
    if offset <= ends[middle] then high = middle else low = middle + 1 end
  end
  return low
end
for i = 1, n do sum = sum + (fixed and lineByBisection or lineAt)(i * 7919 % (40 * n)) end
print(sum)
