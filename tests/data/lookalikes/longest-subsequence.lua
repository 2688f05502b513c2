-- A comparison in each turn, and work on both of its branches.
local a, b = {}, {} for i = 1, 2500 do a[i], b[i] = i * 7 % 11, i * 5 % 13 end
local prev, cur = {}, {} for j = 0, #b do prev[j], cur[j] = 0, 0 end
for i = 1, #a do
  for j = 1, #b do
    if a[i] == b[j] then cur[j] = prev[j - 1] + 1 else cur[j] = math.max(prev[j], cur[j - 1]) end
  end
  prev, cur = cur, prev
end
print(prev[#b])
