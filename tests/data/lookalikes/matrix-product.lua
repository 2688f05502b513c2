-- Sums over rows that stay as they are.
local n = 250
local function m() local t = {} for i = 1, n do t[i] = {} for j = 1, n do t[i][j] = i + j end end return t end
local a, b, c = m(), m(), m()
for i = 1, n do for j = 1, n do
  local s, ai = 0, a[i]
  for k = 1, n do s = s + ai[k] * b[k][j] end
  c[i][j] = s
end end
