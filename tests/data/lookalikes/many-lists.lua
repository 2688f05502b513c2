-- The largest, the sum and a copy of each of many lists, once.
local rows = {}
for r = 1, 3000 do local row = {} for c = 1, 500 + r % 700 do row[c] = (r * c) % 1009 end rows[r] = row end
local function largest(row)
  local best = 0
  for _, v in ipairs(row) do if v > best then best = v end end
  return best
end
local function sum(row) local s = 0
  for _, v in ipairs(row) do s = s + v end
  return s end
local function copy(row) local c = {}
  for i, v in ipairs(row) do c[i] = v end
  return c end
local s = 0
for _, row in ipairs(rows) do s = s + largest(row) + sum(row) + #copy(row) end
print(s)
