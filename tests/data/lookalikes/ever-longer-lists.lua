-- The largest of each of many lists, once. Each list is longer than the one before.
local rows = {}
for r = 1, 2500 do local row = {} for c = 1, 100 + r do row[c] = c end rows[r] = row end
local function largest(row)
  local best = 0
  for _, v in ipairs(row) do
    if v > best then best = v end
  end
  return best
end
local s = 0
for _, row in ipairs(rows) do s = s + largest(row) end
print(s)
