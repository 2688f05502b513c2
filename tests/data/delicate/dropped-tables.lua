-- Large tables must still be collected when they are dropped, though the probe has followed them.
local watched = setmetatable({}, { __mode = "v" })
local function fill(round)
  local t = {}
  for i = 1, 40000 do t[i], t[-i] = i, i end
  for _ = 1, 20 do table.insert(t, 1, table.remove(t)) end
  table.sort(t)
  watched[round] = t
end
for round = 1, 3 do coroutine.wrap(fill)(round) end
if jit then jit.flush() end
collectgarbage()
collectgarbage()
print(next(watched))
