-- Compiled code misreads a key that a rehash has moved out of a constructor's array part, in
-- LuaJIT before its commit c7db8255.
--
--   luajit luajit-constructor-misread.lua
--
-- It raises an error if the bug is there.
local read = {}
for i = 1, 200 do
  local t = {1, 2, 3, 4}
  t[4], t[1], t[2], t[3] = 7, nil, nil, nil
  t.x = true
  read[i] = t[4]
end
for i = 1, 200 do assert(read[i] == 7, "t[4] has its old value") end
