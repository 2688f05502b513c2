-- Everyday use: look up keys that are not there, in a list, a set of ids and a dictionary.
-- Harmless on every version.
local n = tonumber((...)) or 4096
local list, ids, words, others = {}, {}, {}, {}
for i = 1, n / 8 do list[i] = i; ids[i * 7919] = i; words["word" .. i] = i; others[i] = "no" .. i end
for _ = 1, 16 do
  for i = 1, n / 8 do local _ = list[n + i] or ids[i * 104729 + 1] or words[others[i]] end
end
