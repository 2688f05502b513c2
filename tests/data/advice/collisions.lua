-- Keys that differ only in the last bits of a float.
local fixed, n = arg[1] == "fixed", 6000
local seen, count = {}, 0
for i = 1, n do
  seen[fixed and -i or 1 + i * 2 ^ -50] = true
end
for _ in pairs(seen) do count = count + 1 end
print(count)
