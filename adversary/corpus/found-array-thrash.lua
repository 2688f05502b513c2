-- An array part on the edge of being full enough doubles and halves again in every turn.
-- Quadratic on 5.1 to 5.4 and with the paper's fix.
local n = tonumber((...)) or 4096
local t = {}
for i = 0, n do t[i] = true end
for i = 1, n do t[-i] = true; t[n + i] = true; t[-i] = nil; t[n + i] = nil end
