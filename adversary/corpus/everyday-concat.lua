-- Everyday use: join a buffer of strings and numbers, whole and a few at a time.
-- Harmless on every version.
local n = tonumber((...)) or 4096
local t = {}
for i = 1, n do t[i] = i % 16 == 0 and i or "piece" end
for i = 1, n - 7, 8 do local _ = table.concat(t, ", ", i, i + 7) end
for _ = 1, 4 do
  for i = 1, n, 1024 do local _ = table.concat(t, "", i, math.min(i + 1023, n)) end
end
