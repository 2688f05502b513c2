-- Long string keys, such as paths, that differ only in a few bytes in the middle.
-- They collide on 5.1 to 5.3, which hash only some bytes of a long string; fine on 5.4 and 5.5.
local n = tonumber((...)) or 4096
local t = {}
local before, after = ("a"):rep(100), ("z"):rep(100)
for i = 1, n do t[before .. i .. after] = true end
