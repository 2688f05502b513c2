local n = tonumber((...)) or 1024
local t = {}
for i = 1, n do t[-i] = true end
