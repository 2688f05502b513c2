-- Makes a new row for each frame.
local fixed, n = arg[1] == "fixed", 20000
local row = {}
for frame = 1, n do
  if not fixed then row = {} end
  for x = 1, 300 do
    row[x] = frame
  end
end
print(row[300])
