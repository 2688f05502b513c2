-- Short-lived trees, so the collector is busy.
local n = tonumber((...)) or 1
local function make(depth)
  if depth == 0 then return {} end
  return { make(depth - 1), make(depth - 1) }
end
local function count(tree)
  return tree[1] and 1 + count(tree[1]) + count(tree[2]) or 1
end
local kept = make(14)
for _ = 1, 6 * n do assert(count(make(14)) == count(kept)) end
