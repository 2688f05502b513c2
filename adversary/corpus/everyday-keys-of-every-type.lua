-- Everyday use: tables, functions, booleans, long strings and whole floats as keys.
-- Harmless on every version.
local n = tonumber((...)) or 4096
local t, keys = {}, {true, false, print, tostring, coroutine and coroutine.create(function() end)}
local path = ("/folder"):rep(8)
for i = 1, n / 16 do
  keys[#keys + 1] = {}; keys[#keys + 1] = function() return i end
  keys[#keys + 1] = i .. path .. i; keys[#keys + 1] = i / 1
end
for round = 1, 3 do
  for i = 1, #keys do t[keys[i]] = t[keys[i]] or round; rawset(t, keys[i], round) end
end
