-- Works under a deep stack, and overflows it.
local function down(depth, t)
  if depth > 0 then return down(depth - 1, t) + 1 end
  for i = 1, 200000 do t[-i] = i end
  return 0
end
print(down(5000, {}))
local function forever(t) t[#t + 1] = 0 return forever(t) + 1 end
print((pcall(forever, {})))
local function nested() return (string.gsub("a", "a", nested)) end
if not jit then print((pcall(nested))) end
