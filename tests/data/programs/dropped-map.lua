-- One large table is in use, and the other is emptied and then dropped.
local used, dropped = {}, {}
for i = 1, 400000 do used[-i], dropped[-i] = i, i end
for key in pairs(dropped) do dropped[key] = nil end
dropped = nil
for _ = 1, 3 do collectgarbage() end
