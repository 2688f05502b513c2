-- Collects in each frame.
local fixed, n = arg[1] == "fixed", 100
local world = {}
for i = 1, 100000 do world[i] = { i } end
for frame = 1, n do
  world[frame] = { frame }
  if not fixed then collectgarbage() end
end
print(#world)
