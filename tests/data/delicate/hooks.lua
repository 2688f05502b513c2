-- Asks for the hook of itself and of many coroutines, and counts lines with one of its own.
if jit then jit.off() end
local seen = 0
for _ = 1, 20000 do
  local co = coroutine.create(function() coroutine.yield(debug.gethook()) end)
  local _, inside = coroutine.resume(co)
  if inside or debug.gethook(co) or debug.gethook() then seen = seen + 1 end
end
local lines = 0
-- Often enough that a few ticks fall in the middle of a rewrite of LuaJIT's dispatch table.
for _ = 1, jit and 1500000 or 3000 do
  debug.sethook(function() lines = lines + 1 end, "l")
  local t = {}
  t[1] = 1
  debug.sethook()
end
print(seen, lines)
