-- Takes the largest bid again and again.
local fixed, n = arg[1] == "fixed", 5000
local bids, sum = {}, 0
for i = 1, n do bids[i] = i * 7919 % n end
local function takeLargest()
  local best = #bids
  for i = 1, fixed and 0 or #bids do
    if bids[i] > bids[best] then best = i end
  end
  bids[best], bids[#bids] = bids[#bids], bids[best]
  return table.remove(bids)
end
if fixed then table.sort(bids) end
for i = 1, n do sum = sum + i * takeLargest() end
print(sum)
