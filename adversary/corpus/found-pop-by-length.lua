-- A list is emptied from its end with t[#t] = nil.
-- Quadratic on gopher-lua, where # walks back over every slot that was emptied; fine elsewhere.
local n = tonumber((...)) or 4096
local t = {}
for i = 1, n do t[i] = true end
for i = 1, n do t[#t] = nil end
