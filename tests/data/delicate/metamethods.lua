-- Nothing but the program may call its metamethods, and a circle of __index must not be followed.
local calls = 0
local function count() calls = calls + 1 return 0 end
local spy = { __index = count, __newindex = count, __len = count, __pairs = count, __eq = count,
  __tostring = count, __metatable = false }
local list, circle = {}, {}
for i = 1, 2000 do list[i] = setmetatable({}, spy) end
setmetatable(circle, { __index = circle })
setmetatable(_G, { __index = function(_, name) error("no global " .. name) end })
local holder = { list = list, circle = circle, spy = setmetatable({}, spy) }
for _ = 1, 600 do
  for i = 1, 2000 do if rawequal(holder.list[i], holder.circle) then break end end
end
print(calls)
