-- Turns LuaJIT's compiler on itself, and rehashes in compiled recursion.
if jit then jit.on() end
local function down(n)
  if n == 0 then return {} end
  local t = down(n - 1)
  local a, b = n + 0.1, n + 0.2
  for i = 1, 40 do t[n * 100 + i + 0.5] = a + b end
  return t
end
for _ = 1, 100 do down(100) end
print(down(3)[101.5], jit and jit.status() or false)
