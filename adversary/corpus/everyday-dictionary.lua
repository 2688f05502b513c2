-- Everyday use: fill a dictionary, then look up and update each entry.
-- Harmless on every version.
local n = tonumber((...)) or 4096
local t = {}
for i = 1, n do t["word" .. i] = 0 end
for i = 1, n do t["word" .. i] = t["word" .. i] + 1 end
