-- Everyday use: look up keys that are there, in a list, a set of ids and a dictionary.
-- Harmless on every version.
local n = tonumber((...)) or 4096
local list, ids, words, names = {}, {}, {}, {}
for i = 1, n / 8 do list[i] = i; ids[i * 7919] = i; names[i] = "word" .. i; words[names[i]] = i end
for _ = 1, 16 do
  for i = 1, n / 8 do local _ = list[i] + ids[i * 7919] + words[names[i]] end
end
