-- Compiled code does not find a value that it has stored under the constant key -0.0, in LuaJIT
-- before its commit 96fc114a.
--
--   luajit luajit-negative-zero.lua
--
-- It raises an error if the bug is there.
local read = {}
for i = 1, 200 do
  local t = {a = 1}
  t[-0.0] = i
  read[i] = t[0]
end
for i = 1, 200 do assert(read[i] == i, "the key 0 is lost") end
