-- `next` goes on from the wrong entry, in Lua 5.2.1 to 5.3.6 and 5.4.2 to 5.5.0.
--
-- It knows a dead key by its address alone. Long strings are not interned, so an equal copy of a
-- live key can have the address that a dead key of the same chain had.
--
--   lua next-takes-a-dead-key.lua
--
-- It raises an error if the bug is there. The rounds wait for a shared chain and a reused address.
local pad = ("x"):rep(100)
for round = 1000, 2000 do
  local t, live, copies = {}, {}, {}
  for i = 10, 25 do t[pad .. round .. i] = true end
  for i = 26, 41 do live[i] = pad .. round .. i; t[live[i]] = true end
  for i = 10, 25 do t[pad .. round .. i] = nil end
  collectgarbage()
  for j = 0, 63 do
    local i = 26 + j % 16
    copies[j] = pad .. round .. i
    assert(next(t, copies[j]) == next(t, live[i]), "equal keys have different successors")
  end
end
