-- Ids packed as counter * 65536 + a constant server number.
-- They all collide on 5.3 and up to 5.4.3, which hash an integer's low bits; fine elsewhere.
local n = tonumber((...)) or 16384
local t = {}
for i = 1, n do t[i * 65536 + 7] = true end
