-- Makes a vector for each step, beside a large heap.
local fixed, n = arg[1] == "fixed", 2000000
local world, step, sum = {}, { 0, 0 }, 0
for i = 1, 200000 do world[i] = { i } end
for i = 1, n do
  if fixed then step[1], step[2] = i, 1 else step = { i, 1 } end
  sum = sum + step[2]
end
print(sum, #world)
