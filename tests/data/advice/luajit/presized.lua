-- Makes a new row for each frame, and knows its size.
local fixed, n = arg[1] == "fixed", 150000
local new = require("table.new")
local sum = 0
for frame = 1, n do
  local row = fixed and new(300, 0) or {}
  for i = 1, 300 do row[i] = frame end
  sum = sum + #row
end
print(sum)
