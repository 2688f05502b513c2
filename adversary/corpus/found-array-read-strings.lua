-- String keys come and go beside a large array.
-- Quadratic on 5.1 to 5.4, LuaJIT and the paper's fix. 5.5 leaves the array unread: linear.
local n = tonumber((...)) or 4096
local t = {}
for i = 1, n do t[i] = true end
t.name = true
for i = 1, n do t["k" .. i] = true; t["k" .. i] = nil end
