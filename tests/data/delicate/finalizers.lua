-- Finalizers that rehash, resurrect and outlive the program, beside weak tables.
local log, saved, weak = {}, {}, setmetatable({}, { __mode = "k" })
local function guarded(finalizer)
  if not newproxy then return setmetatable({}, { __gc = finalizer }) end
  local object = newproxy(true)
  getmetatable(object).__gc = finalizer
  return object
end
local function fill()
  for i = 1, 30000 do
    weak[{}] = i
    guarded(function(object) log[-i], saved[i % 16] = true, object end)
  end
end
coroutine.wrap(fill)()
if jit then jit.flush() end
for _ = 1, 3 do collectgarbage() end
local count = 0
for _ in pairs(log) do count = count + 1 end
print(count, next(weak))
last = guarded(function() local t = {} for i = 1, 5000 do t[-i] = i end print("closed") end)
