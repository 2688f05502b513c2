-- A queue of 1,000 items whose head index has run up to about four million.
-- Linear, but several times slower on 5.1, 5.2 and LuaJIT, whose nearly full hash part rehashes.
local n = tonumber((...)) or 200000
local t = {}
for i = 1, n do t[4194304 + i + 1000] = true; t[4194304 + i] = nil end
