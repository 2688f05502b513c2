-- Coroutines that do next to nothing between two yields.
local n = tonumber((...)) or 1
local function upTo(last)
  return coroutine.wrap(function()
    for i = 1, last do coroutine.yield(i) end
  end)
end
local sum = 0
for _ = 1, 5000 * n do
  for i in upTo(100) do sum = sum + i end
end
