-- A cache that holds a power of two of keys.
local fixed, n = arg[1] == "fixed", 3000
local cache, size = {}, fixed and 3840 or 4096
for i = 1, 4096 + n do
  cache["k" .. i - size] = nil
  cache["k" .. i] = i
end
print(cache["k" .. 4096 + n])
