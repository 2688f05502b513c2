-- Assigning nil to absent keys fills a nearly full hash part with tombstones.
-- Quadratic on 5.1 to 5.3 and LuaJIT, where that inserts the key; free of cost on 5.4 and later.
local n = tonumber((...)) or 4096
local t = {}
for i = 1, n - 1 do t[-i] = true end
for i = 1, n do t[i] = nil end
