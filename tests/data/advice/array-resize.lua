-- Marks the place after a list for a moment, beside other keys that come and go.
local fixed, n = arg[1] == "fixed", 4096
local none
if fixed then none = false end
local t = {}
for i = 1, n do t[i] = true end
t[64 * n] = true
for i = 1, 4 * n do
  t[n + 1] = true; t[n + 1] = none
  t[-i] = true; t[-i] = none
end
print(t[n])
