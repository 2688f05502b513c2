-- Everyday use: ask again and again what follows the last item of a list that once had a stray key.
-- Harmless on every version. A rule that keeps many empty nodes beside a list makes it quadratic.
local n = tonumber((...)) or 4096
local t = {}
for i = 1, n do t[i] = true end
t[1000000000] = true
t[1000000000] = nil
for _ = 1, n do local _ = next(t, n) end
