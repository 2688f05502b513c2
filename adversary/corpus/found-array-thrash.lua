-- The array part doubles for one key past its end, and halves again once that key is gone.
-- Quadratic on 5.1 to 5.5 and with the paper's fix; slow on LuaJIT too, but irregularly.
local n = tonumber((...)) or 4096
local t = {}
for i = 1, n do t[i] = true end
t[64 * n] = true
for i = 1, n do t[n + i] = true; t[n + i] = nil; t[-i] = true; t[-i] = nil end
