-- Nested and abandoned coroutines that rehash, with a collector that is never idle.
pcall(collectgarbage, "setpause", 100)
local function tree(depth)
  return coroutine.wrap(function()
    local t = {}
    for i = 1, 300 do t[-i] = i end
    if depth > 0 then for _ = 1, 2 do for leaf in tree(depth - 1) do coroutine.yield(leaf) end end end
    coroutine.yield(depth)
  end)
end
local sum = 0
for leaf in tree(7) do sum = sum + leaf; tree(2)() end
print(sum)
