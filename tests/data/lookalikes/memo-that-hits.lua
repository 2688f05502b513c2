-- A large cache that is of use.
local memo = {}
local function collatz(n)
  if n == 1 then return 1 end
  local known = memo[n]
  if known then return known end
  local steps = 1 + collatz(n % 2 == 0 and n / 2 or 3 * n + 1)
  memo[n] = steps
  return steps
end
for i = 1, 400000 do collatz(i) end
