-- Nothing but calls and arithmetic.
local n = tonumber((...)) or 1
local function fib(k)
  if k < 2 then return k end
  return fib(k - 1) + fib(k - 2)
end
for _ = 1, n do fib(30) end
