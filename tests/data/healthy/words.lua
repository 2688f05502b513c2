-- Words are split, counted and sorted.
local n = tonumber((...)) or 1
local parts = {}
for i = 1, 50000 do parts[#parts + 1] = "w" .. i * 7919 % 20011 end
local text = table.concat(parts, " ")
for _ = 1, n do
  local counts, words = {}, {}
  for word in text:gmatch("%S+") do counts[word] = (counts[word] or 0) + 1 end
  for word in pairs(counts) do table.insert(words, word) end
  table.sort(words, function(a, b) return a < b end)
end
