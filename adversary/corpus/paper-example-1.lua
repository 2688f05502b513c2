-- The paper's Example 1: delete and insert in turn in a full hash part.
-- Quadratic on 5.1 to 5.4 and LuaJIT; linear with the paper's fix and on 5.5.
-- Each new key is three further on, so that its home is not the tombstone just made.
local n = tonumber((...)) or 4096
local t = {}
for i = 1, n do t[-i] = true end
for i = 1, n / 2 do t[-i] = nil; t[-n - i - 3] = true end
