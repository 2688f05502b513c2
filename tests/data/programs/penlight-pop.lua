-- Penlight's List:pop, called from two places: on a long list, and far more often on a short one.
local List = require("pl.List")
local n = tonumber((...)) or 12000
local backlog, recent = List.range(1, n), List({ 1, 2, 3 })
for _ = 1, n do
  backlog:pop(1)
  for k = 1, 40 do
    recent:append(k)
    recent:pop(1)
  end
end
